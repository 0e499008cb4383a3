/** The fixtures that the demo offers, as titles by file name. */
export const SAMPLES: Readonly<Record<string, string>> = {
  'h264-aac-long.mp4': 'MP4, H.264 and AAC',
  'vp9-opus-long.webm': 'WebM, VP9 and Opus',
  'hls/ladder-fmp4/index.m3u8': 'HLS, three qualities and two languages',
  'dash/ladder/index.mpd': 'DASH, three qualities and two languages',
  'smooth/ladder/Manifest': 'Smooth Streaming, two qualities',
  'av1-opus.mp4': 'MP4, AV1 and Opus',
  'vp8-vorbis.webm': 'WebM, VP8 and Vorbis',
  'h264-flac.mkv': 'Matroska, H.264 and FLAC',
  'hevc-aac.mp4': 'MP4, HEVC and AAC',
  'rotated-90.mp4': 'Rotated',
  'anamorphic.mp4': 'Anamorphic',
  'h264.mp4': 'Video only',
  'aac.m4a': 'Audio only',
  'aac-5.1.m4a': '5.1 audio',
};
