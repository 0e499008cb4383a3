import { type Cue, PlaybackError, type Sample } from '@exoweb/common';
import type { TimedCues } from '../../subtitles';
import { MAX_DOCUMENT_BYTES } from './limits';

/** The error, or warning, for damaged subtitles. */
export function malformedSubtitles(description: string): PlaybackError {
  return new PlaybackError('subtitles-malformed', description);
}

/** Decodes UTF-8, with `\n` for every kind of line end and without the NULs that some muxers add. */
export function textOf(data: Uint8Array | undefined): string {
  if (data && data.length > MAX_DOCUMENT_BYTES) {
    throw malformedSubtitles(`a subtitle document is over the limit of ${MAX_DOCUMENT_BYTES} bytes`);
  }
  // CR CR LF is what comes of converting line ends twice.
  return new TextDecoder()
    .decode(data)
    .replaceAll('\0', '')
    .replace(/\r\r\n|\r\n?/g, '\n');
}

/** Gives cues the time of the sample that holds them. */
export function cuesOfBlock({ timeUs, durationUs }: Sample, cues: readonly (Cue | undefined)[]): TimedCues[] {
  const shown = cues.filter((cue) => cue !== undefined);
  if (durationUs === undefined) return [{ startUs: timeUs, cues: shown }];
  return shown.length > 0 && durationUs > 0 ? [{ startUs: timeUs, endUs: timeUs + durationUs, cues: shown }] : [];
}

/** Gathers the cues of one document, and the faults in it. */
export class DocumentCues {
  readonly #formatName: string;
  readonly #sample: Sample;
  readonly #cues: TimedCues[] = [];
  #hasSoundCue: boolean = false;
  #skippedCount: number = 0;
  #firstFault: { readonly line: number; readonly problem: string } | undefined;

  constructor(formatName: string, sample: Sample) {
    this.#formatName = formatName;
    this.#sample = sample;
  }

  /** Adds cues by their times in the document. `endUs` is infinite for those that nothing ends. */
  add(startUs: number, endUs: number, cues: readonly (Cue | undefined)[]): void {
    const { timeUs, durationUs, documentTimeUs = 0 } = this.#sample;
    this.#hasSoundCue = true;
    let start = startUs - documentTimeUs;
    let end = endUs - documentTimeUs;
    if (durationUs !== undefined) {
      start = Math.max(start, 0);
      end = Math.min(end, durationUs);
    }
    const shown = cues.filter((cue) => cue !== undefined);
    if (end <= start || shown.length === 0) return;
    this.#cues.push({ startUs: timeUs + start, ...(end < Infinity && { endUs: timeUs + end }), cues: shown });
  }

  /** Notes a cue that is left out. `problem` follows the words "line 12", and `source` is the text at fault. */
  skip(line: number, problem: string, source?: string): void {
    this.#skippedCount++;
    if (this.#firstFault && this.#firstFault.line <= line) return;
    const quoted = source === undefined ? '' : `: ${JSON.stringify(source.slice(0, 80))}`;
    this.#firstFault = { line, problem: problem + quoted };
  }

  /** Returns the cues in order, with one warning for all that were skipped. Throws it if there are no others. */
  finish(warn: (warning: PlaybackError) => void): TimedCues[] {
    if (this.#firstFault) {
      const count = `${this.#skippedCount} ${this.#formatName} ${this.#skippedCount === 1 ? 'cue' : 'cues'}`;
      const { line, problem } = this.#firstFault;
      const rest = this.#hasSoundCue ? '' : ', which leaves none';
      const error = malformedSubtitles(`skipped ${count}${rest}; line ${line} ${problem}`);
      if (!this.#hasSoundCue) throw error;
      warn(error);
    }
    return this.#cues.sort((a, b) => a.startUs - b.startUs);
  }
}
