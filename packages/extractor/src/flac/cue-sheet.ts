import type { Chapter, MediaMetadata } from '@exoweb/common';
import type { FlacStreamInfo } from '../codecs/flac';
import { ByteReader } from '../io/byte-reader';
import { unlessMalformed } from '../io/malformed';
import { chaptersField } from '../tags/chapters';

/** The catalogue number, the lead-in and flags. */
const HEAD_BYTES: number = 395;
const NOT_AUDIO: number = 0x80;

/** The tracks of a CUESHEET block (RFC 9639, section 8.7) as chapters, which have no titles. None if it is damaged. */
export function readCueSheet(body: Uint8Array, { sampleRate }: FlacStreamInfo): Pick<MediaMetadata, 'chapters'> {
  const reader = new ByteReader(body, 'the FLAC cue sheet');
  const chapters = unlessMalformed(() => {
    const found: Chapter[] = [];
    // The last track is the lead-out.
    for (let left = reader.skip(HEAD_BYTES).uint8(); left > 1; left--) {
      const trackFrame = reader.uint64();
      const isAudio = !(reader.skip(13).uint8() & NOT_AUDIO);
      let startFrame = trackFrame;
      for (let points = reader.skip(13).uint8(); points > 0; points--) {
        const offset = reader.uint64();
        // Index point 0 starts the gap before a track, and 1 the track.
        if (reader.uint8() === 1) startFrame = trackFrame + offset;
        reader.skip(3);
      }
      if (isAudio) found.push({ startMs: Math.round((startFrame * 1000) / sampleRate) });
    }
    return found;
  });
  return chaptersField(chapters ?? []);
}
