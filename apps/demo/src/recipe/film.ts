import { ffmpeg } from './ffmpeg';
import { drawLandscape, HEIGHT, WIDTH } from './landscape';
import { perform, SAMPLE_RATE } from './music';
import { FILM_SCORE } from './scores';

/** A whole number of AAC frames, so that the live streams can loop the film. */
export const FILM_SECONDS: number = 32;
export const FRAME_RATE: number = 24;
export const LADDER: readonly { readonly height: number; readonly kbps: number }[] = [
  { height: 216, kbps: 65 },
  { height: 360, kbps: 180 },
  { height: 720, kbps: 620 },
];

/** ffmpeg's options for reading what `drawLandscape` and `perform` make. */
export const PICTURES_IN: string = `-f rawvideo -pix_fmt rgb24 -s ${WIDTH}x${HEIGHT} -r ${FRAME_RATE} -i -`;
export const SOUND_IN: string = `-f f32le -ar ${SAMPLE_RATE} -ac 2 -i -`;

const FRAGMENTED: string =
  '-frag_duration 2000000 -movflags empty_moov+default_base_moof+global_sidx+negative_cts_offsets+skip_trailer';

function* drawDay(count: number, offset: number = 0): Iterable<Uint8ClampedArray> {
  for (let index = 0; index < count; index++) yield drawLandscape((index + offset) / count);
}

/** Writes an indexed, fragmented MP4 for each quality. */
export async function makePictures(): Promise<void> {
  const outputs = LADDER.map(
    ({ height, kbps }) => `-vf scale=-2:${height}:out_color_matrix=bt709,format=yuv420p
      -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -c:v libx264 -threads 1 -preset medium
      -b:v ${kbps}k -maxrate ${Math.round(kbps * 1.2)}k -bufsize ${kbps * 2}k
      -x264-params keyint=${2 * FRAME_RATE}:scenecut=0:aq-mode=3:deblock=1,1 ${FRAGMENTED} film/${height}.mp4`,
  );
  await ffmpeg(drawDay(FILM_SECONDS * FRAME_RATE), `${PICTURES_IN} ${outputs.join(' ')}`);
}

/** Writes the film's sound, and the same as a radio station sends it. */
export async function makeSound(): Promise<void> {
  await ffmpeg(
    [perform(FILM_SCORE)],
    `${SOUND_IN} -c:a aac -b:a 80k -frames:a ${(FILM_SECONDS * SAMPLE_RATE) / 1024} ${FRAGMENTED} film/sound.mp4`,
  );
  await ffmpeg([perform(FILM_SCORE)], `${SOUND_IN} -c:a libmp3lame -b:a 64k -write_xing 0 -id3v2_version 0 radio.mp3`);
}

/** Writes the poster, two more stills, and a sheet with a thumbnail for each second. */
export async function makeStills(): Promise<void> {
  await ffmpeg([drawLandscape(0.485)], `${PICTURES_IN} -q:v 4 film/poster.jpg`);
  await ffmpeg([drawLandscape(0.2)], `${PICTURES_IN} -quality 85 film/day.webp`);
  await ffmpeg([drawLandscape(0.72)], `${PICTURES_IN} -quality 85 film/night.webp`);
  await ffmpeg(drawDay(FILM_SECONDS, 0.5), `${PICTURES_IN} -vf scale=192:108,tile=8x4 -q:v 5 film/storyboard.jpg`);
}
