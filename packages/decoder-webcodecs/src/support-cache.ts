import type { FormatSupport } from '@exoweb/common';

/** Enough for every rendition of several items, and a bound for a long playlist. */
const MAX_ENTRIES = 128;

/** Remembers the answers of an `isConfigSupported`, each of which may take a trip to another process. */
export class SupportCache<Config> {
  readonly #ask: (config: Config) => Promise<{ readonly supported?: boolean }>;
  readonly #answers: Map<string, Promise<FormatSupport>> = new Map();

  constructor(ask: (config: Config) => Promise<{ readonly supported?: boolean }>) {
    this.#ask = ask;
  }

  /** A configuration that is absent, or that the browser calls invalid, is unsupported. */
  get(config: Config | undefined): FormatSupport | Promise<FormatSupport> {
    if (config === undefined) return 'unsupported';
    const key = JSON.stringify(config);
    let answer = this.#answers.get(key);
    if (!answer) {
      if (this.#answers.size >= MAX_ENTRIES) this.#answers.clear();
      answer = this.#ask(config).then(
        ({ supported }): FormatSupport => (supported ? 'supported' : 'unsupported'),
        (): FormatSupport => 'unsupported',
      );
      this.#answers.set(key, answer);
    }
    return answer;
  }
}
