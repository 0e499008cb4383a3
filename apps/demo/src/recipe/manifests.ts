import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OUTPUT_DIRECTORY } from './ffmpeg';
import { FILM_SECONDS, FRAME_RATE, LADDER } from './film';

interface Track {
  readonly name: string;
  readonly codec: string;
  readonly indexStart: number;
  readonly indexEnd: number;
  readonly segments: readonly { readonly size: number; readonly seconds: number }[];
  readonly peakBps: number;
}

const SUBTITLES: Readonly<Record<string, readonly string[]>> = {
  en: [
    'The sun clears the eastern ridge.',
    'Mist still lies in the valleys.',
    'By noon the lake has taken the sky’s colour.',
    'The shadows turn, and the light goes gold.',
    'The last warmth leaves the peaks.',
    'One by one, the stars come out.',
    'Then the north begins to <i>dance</i>,',
    'until it is morning again.',
  ],
  fr: [
    'Le soleil franchit la crête, à l’est.',
    'La brume dort encore dans les vallées.',
    'À midi, le lac a pris la couleur du ciel.',
    'Les ombres tournent, la lumière se dore.',
    'La dernière chaleur quitte les sommets.',
    'Une à une, les étoiles s’allument.',
    'Puis le nord se met à <i>danser</i>,',
    'jusqu’au retour du matin.',
  ],
};

/** Writes HLS and DASH manifests over the same MP4 files, and the WebVTT of the subtitles and the storyboard. */
export function makeManifests(): void {
  const sound = readTrack('sound');
  const videos = LADDER.map(({ height }) => ({ ...readTrack(String(height)), width: (height * 16) / 9, height }));
  for (const track of [sound, ...videos]) write(`${track.name}.m3u8`, mediaPlaylist(track));
  write('index.m3u8', [
    '#EXTM3U',
    '#EXT-X-INDEPENDENT-SEGMENTS',
    '#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="sound",NAME="Music",DEFAULT=YES,CHANNELS="2",URI="sound.m3u8"',
    ...videos.flatMap(({ name, codec, peakBps, width, height }) => [
      `#EXT-X-STREAM-INF:BANDWIDTH=${peakBps + sound.peakBps},CODECS="${codec},${sound.codec}",RESOLUTION=${width}x${height},FRAME-RATE=${FRAME_RATE},AUDIO="sound"`,
      `${name}.m3u8`,
    ]),
  ]);
  write('index.mpd', [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-on-demand:2011" type="static" mediaPresentationDuration="PT${FILM_SECONDS}S" minBufferTime="PT2S">`,
    '  <Period>',
    `    <AdaptationSet mimeType="video/mp4" frameRate="${FRAME_RATE}" subsegmentAlignment="true" subsegmentStartsWithSAP="1">`,
    ...videos.flatMap((video) => representation(video, `width="${video.width}" height="${video.height}"`)),
    '    </AdaptationSet>',
    '    <AdaptationSet mimeType="audio/mp4">',
    ...representation(sound, 'audioSamplingRate="48000"'),
    '    </AdaptationSet>',
    '  </Period>',
    '</MPD>',
  ]);
  for (const [language, lines] of Object.entries(SUBTITLES)) write(`${language}.vtt`, webVtt(lines, 0.3));
  const tile = (index: number): string => `storyboard.jpg#xywh=${(index % 8) * 192},${(index >> 3) * 108},192,108`;
  write('storyboard.vtt', webVtt([...Array(FILM_SECONDS).keys()].map(tile), 0));
}

function write(name: string, lines: readonly string[]): void {
  writeFileSync(join(OUTPUT_DIRECTORY, 'film', name), `${lines.join('\n')}\n`);
}

/** Reads the version 1 `sidx` that ffmpeg puts between the header and the fragments. */
function readTrack(name: string): Track {
  const file = readFileSync(join(OUTPUT_DIRECTORY, 'film', `${name}.mp4`));
  const indexStart = file.indexOf('sidx') - 4;
  const index = file.subarray(indexStart, indexStart + file.readUInt32BE(indexStart));
  const segments = Array.from({ length: index.readUInt16BE(38) }, (_, number) => ({
    size: index.readUInt32BE(40 + 12 * number),
    seconds: index.readUInt32BE(44 + 12 * number) / index.readUInt32BE(16),
  }));
  const config = file.subarray(0, indexStart).indexOf('avcC');
  const codec = config < 0 ? 'mp4a.40.2' : `avc1.${file.toString('hex', config + 5, config + 8)}`;
  const peakBps = Math.ceil(Math.max(...segments.map(({ size, seconds }) => (8 * size) / seconds)));
  return { name, codec, indexStart, indexEnd: indexStart + index.length, segments, peakBps };
}

function mediaPlaylist({ name, indexStart, indexEnd, segments }: Track): string[] {
  return [
    '#EXTM3U',
    '#EXT-X-VERSION:6',
    '#EXT-X-TARGETDURATION:2',
    '#EXT-X-PLAYLIST-TYPE:VOD',
    `#EXT-X-MAP:URI="${name}.mp4",BYTERANGE="${indexStart}@0"`,
    ...segments.flatMap(({ size, seconds }, number) => [
      `#EXTINF:${seconds.toFixed(5)},`,
      `#EXT-X-BYTERANGE:${size}${number === 0 ? `@${indexEnd}` : ''}`,
      `${name}.mp4`,
    ]),
    '#EXT-X-ENDLIST',
  ];
}

function representation({ name, codec, peakBps, indexStart, indexEnd }: Track, shape: string): string[] {
  return [
    `<Representation id="${name}" codecs="${codec}" bandwidth="${peakBps}" ${shape}>`,
    `  <BaseURL>${name}.mp4</BaseURL>`,
    `  <SegmentBase indexRange="${indexStart}-${indexEnd - 1}"><Initialization range="0-${indexStart - 1}"/></SegmentBase>`,
    '</Representation>',
  ].map((line) => `      ${line}`);
}

/** Spreads cues evenly over the film. */
function webVtt(texts: readonly string[], marginSeconds: number): string[] {
  const time = (cue: number, margin: number): string =>
    new Date(Math.round(((cue * FILM_SECONDS) / texts.length + margin) * 1000)).toISOString().slice(14, 23);
  return [
    'WEBVTT',
    ...texts.flatMap((text, cue) => ['', `${time(cue, marginSeconds)} --> ${time(cue + 1, -marginSeconds)}`, text]),
  ];
}
