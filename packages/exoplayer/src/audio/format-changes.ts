import type { Format } from '@exoweb/common';
import type { StreamRead, StreamSample } from '../source/sample-stream';

/** Holds each change of format from when it is read until it is heard, which is seconds later. */
export class FormatChanges {
  #waiting: Pick<StreamSample, 'timeUs' | 'format'>[] = [];
  #lastRead: Format | undefined;

  /** Takes note of what has been read, and passes it on. */
  note(read: StreamRead): StreamRead {
    if (typeof read === 'object' && read.format !== this.#lastRead) {
      this.#lastRead = read.format;
      this.#waiting.push({ timeUs: read.timeUs, format: read.format });
    }
    return read;
  }

  /** The format at a position, if a change has been reached since the last call. */
  takeDue(positionUs: number): Format | undefined {
    const count = this.#waiting.findLastIndex(({ timeUs }) => timeUs <= positionUs) + 1;
    return this.#waiting.splice(0, count).at(-1)?.format;
  }

  reset(): void {
    this.#waiting = [];
    this.#lastRead = undefined;
  }
}
