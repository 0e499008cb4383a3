import type { Cue } from '@exoweb/common';
import type { SubtitleParser, TimedCues } from '@exoweb/extractor';
import type { StreamSample } from '../source/sample-stream';
import { CueList, type ShownCues } from './cue-list';

/** Turns the samples of a stream into the cues to show at any time. Times are the stream's. */
export class CueDecoder {
  #list: CueList = new CueList();
  #parser: SubtitleParser | undefined;
  #lastSample: StreamSample | undefined;
  #sampleCount: number = 0;
  #isRestarted: boolean = false;

  /** Says that the samples to come do not follow on from the last. Nothing shows until there is one. */
  restart(): void {
    this.#isRestarted = true;
  }

  /** Takes the next sample, and lets go of cues that are over by `keepFromUs`. Throws what the parser throws. */
  decode(sample: StreamSample, keepFromUs: number, createParser: () => SubtitleParser): void {
    let last = this.#lastSample;
    if (this.#isRestarted) {
      this.#isRestarted = false;
      // A file is one sample, which every seek gives again. Parsing it again would come to the same.
      const isSame = last?.data === sample.data && last.format === sample.format && last.timeUs === sample.timeUs;
      if (isSame && last?.durationUs === sample.durationUs && this.#sampleCount === 1 && this.#parser) return;
      this.#list = new CueList();
      this.#sampleCount = 0;
      last = undefined;
    }
    this.#lastSample = sample;
    this.#sampleCount++;
    if (last?.format !== sample.format) this.#parser = undefined;
    this.#parser ??= createParser();
    this.#list.trim(keepFromUs);
    const { cueOffsetUs } = sample;
    const entries = this.#parser.parse(sample);
    this.#list.add(cueOffsetUs ? entries.map((entry) => shift(entry, cueOffsetUs)) : entries);
  }

  /** What follows `shown` at `timeUs`. */
  getAt(timeUs: number, shown: readonly Cue[]): ShownCues {
    return this.#isRestarted ? { cues: [], untilUs: Infinity } : this.#list.getAt(timeUs, shown);
  }
}

function shift({ startUs, endUs, cues }: TimedCues, byUs: number): TimedCues {
  return { startUs: startUs + byUs, endUs: endUs === undefined ? undefined : endUs + byUs, cues };
}
