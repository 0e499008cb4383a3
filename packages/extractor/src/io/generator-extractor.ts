import type { Continuation, Extractor } from '../extractor';
import type { Waiting } from './waiting-read';

/** Holds pushed bytes for a parser: an InputWindow or an InputBuffer. */
interface PushedInput {
  push(bytes: Uint8Array): void;
  end(): void;
  continuation(): Exclude<Continuation, 'done'>;
}

/** Makes an extractor of generators that read `input`. `reading` runs first, and a seek replaces the running one. */
export function extractorOf(
  input: PushedInput,
  reading: Waiting<void>,
  seek: (position: number, timeUs: number) => Waiting<void>,
): Extractor {
  const resume = (): Continuation => (reading.next().done ? 'done' : input.continuation());
  return {
    push(bytes: Uint8Array): Continuation {
      input.push(bytes);
      return resume();
    },
    end(): Exclude<Continuation, undefined> {
      input.end();
      return resume() ?? 'done';
    },
    seek(position: number, timeUs: number): void {
      reading = seek(position, timeUs);
    },
  };
}
