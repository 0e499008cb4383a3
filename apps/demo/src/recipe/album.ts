import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ffmpeg, OUTPUT_DIRECTORY } from './ffmpeg';
import { PICTURES_IN, SOUND_IN } from './film';
import { drawLandscape } from './landscape';
import { perform, SAMPLE_RATE } from './music';
import { ALBUM_SCORE } from './scores';

/** The cuts are in the middle of held notes, and not at the edges of Opus packets. */
const TRACKS: readonly { readonly title: string; readonly startSeconds: number }[] = [
  { title: 'First Stars', startSeconds: 0 },
  { title: 'Green Curtain', startSeconds: 10.507 },
  { title: 'Before the Thaw', startSeconds: 22.513 },
];
const COVER_SIZE: number = 480;

const PACKET_SAMPLES: number = 960;
/** How far libopus's output lags its input. */
const ENCODER_DELAY: number = 312;
/** Enough for a decoder that starts in mid-stream to settle. */
const PRE_ROLL_PACKETS: number = 20;

/**
 * Writes one piece as Ogg Opus tracks, each with its tags and the cover. An encoder that starts or stops in the middle of a
 * note leaves a click, so each track is a run of packets from an encoding of the whole, trimmed by its headers.
 */
export async function makeAlbum(): Promise<void> {
  await ffmpeg([drawLandscape(0.68)], `${PICTURES_IN} -vf crop=720:720,scale=${COVER_SIZE}:-1 -q:v 5 album/cover.jpg`);
  const picture = pictureBlock(readFileSync(join(OUTPUT_DIRECTORY, 'album/cover.jpg'))).toString('base64');
  const sound = perform(ALBUM_SCORE);
  const starts = TRACKS.map(({ startSeconds }) => Math.round(startSeconds * SAMPLE_RATE));
  for (const [index, { title }] of TRACKS.entries()) {
    const start = starts[index]! + ENCODER_DELAY;
    const end = (starts[index + 1] ?? sound.length / 2) + ENCODER_DELAY;
    const first = Math.max(0, Math.floor(start / PACKET_SAMPLES) - PRE_ROLL_PACKETS);
    const last = Math.ceil(end / PACKET_SAMPLES) - 1;
    const offset = first * PACKET_SAMPLES;
    const tags = { title, artist: 'Exoweb', album: 'Northern Lights', METADATA_BLOCK_PICTURE: picture };
    const path = join(OUTPUT_DIRECTORY, `album/${index + 1}.opus`);
    await ffmpeg(
      [sound],
      `${SOUND_IN} -c:a libopus -b:a 72k -vbr constrained -fflags +bitexact
        -bsf:a noise=amount=0:drop=not(between(n\\,${first}\\,${last})),setts=ts=TS-${offset}`,
      ...Object.entries(tags).flatMap((tag) => ['-metadata', tag.join('=')]),
      path,
    );
    writeFileSync(path, trim(readFileSync(path), start - offset, end - offset));
  }
}

/** Sets the pre-skip in the first page, and the granule position of the last. */
function trim(file: Buffer, start: number, end: number): Buffer {
  const firstPage = file.subarray(0, file.indexOf('OggS', 1));
  const lastPage = file.subarray(file.lastIndexOf('OggS'));
  firstPage.writeUInt16LE(start, firstPage.indexOf('OpusHead') + 10);
  lastPage.writeUInt32LE(end, 6);
  for (const page of [firstPage, lastPage]) {
    let checksum = 0;
    for (const byte of page.fill(0, 22, 26)) {
      checksum ^= byte << 24;
      for (let bit = 0; bit < 8; bit++) checksum = (checksum << 1) ^ (checksum < 0 ? 0x04c1_1db7 : 0);
    }
    page.writeInt32LE(checksum, 22);
  }
  return file;
}

/** FLAC's picture block, which Ogg's comments borrow. Type 3 is the front cover. */
function pictureBlock(jpeg: Buffer): Buffer {
  const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const type = Buffer.from('image/jpeg');
  return Buffer.concat([words(3, type.length), type, words(0, COVER_SIZE, COVER_SIZE, 24, 0, jpeg.length), jpeg]);
}
