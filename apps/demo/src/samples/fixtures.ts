import type { MediaItem } from '@exoweb/common';
import type { Sample, SampleGroup } from './sample';

function fixture(title: string, summary: string, path: string, more?: Partial<MediaItem>): Sample {
  return { title, summary, items: [{ uri: `media/fixtures/${path}`, ...more }] };
}

/** The samples that are the project's test media. */
export const FIXTURES: readonly SampleGroup[] = [
  {
    title: 'Features',
    note: 'From here on the samples are short test patterns, which flicker and beep.',
    samples: [
      fixture('Two languages', 'HLS with a choice of sound', 'hls/ladder-fmp4/index.m3u8'),
      fixture('Styled subtitles', 'Inside a Matroska file', 'tagged/subtitles.mkv'),
      fixture('Chapters in tags', 'ID3 in an MP3 file', 'tagged/chapters.mp3'),
      fixture('ClearKey', 'Common Encryption', 'slow/cenc.mp4', {
        drm: { keys: { ['22'.repeat(16)]: '11'.repeat(16) } },
      }),
      fixture('Encrypted HLS', 'AES-128 with a change of key', 'hls/aes/index.m3u8'),
      fixture('Surround sound', 'AAC 5.1', 'aac-5.1.m4a'),
      fixture('Rotated', 'Stored on its side', 'rotated-90.mp4'),
      fixture('An error', 'A file that is not there', 'missing.mp4'),
    ],
  },
  {
    title: 'Formats',
    samples: [
      fixture('MP4', 'H.264, AAC', 'h264-aac-long.mp4'),
      fixture('WebM', 'VP9, Opus', 'vp9-opus-long.webm'),
      fixture('Matroska', 'H.264, FLAC', 'h264-flac.mkv'),
      fixture('MPEG-TS', 'H.264, AAC', 'ts/h264-aac.m2t'),
      fixture('FLV', 'With a keyframe index', 'raw/indexed.flv'),
      fixture('QuickTime', 'A .mov file', 'mp4/quicktime.mov'),
      fixture('Smooth Streaming', 'Two qualities', 'smooth/ladder/Manifest'),
      fixture('HLS in MPEG-TS', 'Two qualities', 'hls/ladder-ts/index.m3u8'),
      fixture('DASH in WebM', 'VP9, Opus', 'dash/webm-template/index.mpd'),
      fixture('AV1', 'With Opus, in MP4', 'av1-opus.mp4'),
      fixture('VP8', 'With Vorbis, in WebM', 'vp8-vorbis.webm'),
      fixture('HEVC', 'Where the device can', 'hevc-aac.mp4'),
      fixture('AC-3', 'Raw frames', 'raw/stereo.ac3'),
      fixture('E-AC-3', '5.1, in MP4', 'dolby/eac3-5.1.mp4'),
      fixture('MP3', 'Variable bitrate', 'mp3/vbr.mp3'),
      fixture('ADTS', 'AAC with ID3', 'raw/tagged.aac'),
      fixture('Ogg', 'Vorbis', 'ogg/vorbis.ogg'),
      fixture('FLAC', 'With a cover', 'tagged/cover.flac'),
      fixture('WAV', '24-bit PCM', 'raw/s24.wav'),
      fixture('AVIF', 'A still image', 'image/still.avif'),
    ],
  },
];
