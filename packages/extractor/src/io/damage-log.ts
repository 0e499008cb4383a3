import type { ExtractorOutput } from '../extractor';
import { malformed } from './malformed';

const MAX_WARNINGS: number = 10;

/** Warns of damage: once for each description, however often it is read over, and ten times at most. */
export class DamageLog {
  readonly #output: ExtractorOutput;
  readonly #reported: Set<string> = new Set();

  constructor(output: ExtractorOutput) {
    this.#output = output;
  }

  report(description: string): void {
    if (this.#reported.size >= MAX_WARNINGS || this.#reported.has(description)) return;
    this.#reported.add(description);
    this.#output.warning(malformed(description));
  }
}
