import type { Chapter } from '@exoweb/common';
import type { ExtractorOutput } from '../extractor';
import { unlessMalformed } from '../io/malformed';
import { chaptersField } from '../tags/chapters';
import { fullBoxReader, versionOf, type Box } from './boxes';
import type { Track } from './movie';
import type { SampleInfo } from './sample-list';
import type { Lane } from './sample-reader';
import { decodeText, MAX_TEXT_BYTES } from './tags';
import { rescale } from './ticks';

/** Reads Nero's `chpl` box. A damaged one has no chapters. */
export function readChapterList(chpl: Box | undefined): Chapter[] {
  const read = (box: Box): Chapter[] => {
    const reader = fullBoxReader(box).skip(versionOf(box) > 0 ? 4 : 0);
    return Array.from({ length: reader.uint8() }, () => ({
      startMs: Math.round(reader.uint64() / 10_000),
      title: decodeText(reader.bytes(reader.uint8())),
    }));
  };
  return (chpl && unlessMalformed(() => read(chpl))) ?? [];
}

/** Reports the chapters of a QuickTime chapter track: their times at once, and again when the titles have been read. */
export class ChapterTrack {
  readonly #track: Track;
  readonly #output: ExtractorOutput;
  readonly #titles: Map<number, string | undefined> = new Map();
  #next: number = 0;
  #isDone: boolean = false;

  constructor(track: Track, output: ExtractorOutput) {
    this.#track = track;
    this.#output = output;
    this.#publish();
  }

  /** Gives the lane of the titles that are still to be read, if there are any. A seek does not change which those are. */
  openLanes(): Lane[] {
    const lane: Lane = {
      priority: 'background',
      samples: this.#unread(),
      toUs: () => 0,
      write: (_, data) => {
        const [high = 0, low = 0] = data;
        this.#titles.set(this.#next, decodeText(data.subarray(2, 2 + 256 * high + low)));
      },
      end: () => {
        this.#isDone = true;
        this.#publish();
      },
    };
    return this.#isDone ? [] : [lane];
  }

  *#unread(): Generator<SampleInfo, void> {
    for (const { table } = this.#track; this.#next < table.count; this.#next++) {
      const info = table.at(this.#next);
      if (info.size > 2) yield { ...info, size: Math.min(info.size, MAX_TEXT_BYTES) };
    }
  }

  #publish(): void {
    const { table, edit, timescale } = this.#track;
    const marks = Array.from({ length: table.count }, (_, i) => ({
      startMs: Math.max(0, rescale(table.at(i).time - edit.start + edit.delay, timescale, 1000)),
      title: this.#titles.get(i),
    }));
    this.#output.metadata(chaptersField(marks));
  }
}
