import type { Format } from '@exoweb/common';
import type {
  AdaptationState,
  AdaptedChunk,
  AdaptiveSelection,
  ChunkProgress,
} from '../../adaptive/adaptive-selection';
import type { ChunkServices } from './chunk-source';

/** How long an encoding that has failed is left alone. */
const EXCLUSION_MS: number = 60_000;

/** An AdaptationState but for what the choice itself knows. */
export type StreamState = Omit<AdaptationState, 'excluded'>;

/**
 * Chooses among the encodings that are selected and have not failed. All indices here are the stream's, and the
 * AdaptiveSelection sees only those of the formats that it was made for.
 */
export class EncodingChoice {
  readonly #encodings: readonly Format[];
  readonly #services: ChunkServices;
  readonly #excludedUntilMs: Map<number, number> = new Map();
  /** Best first. */
  #indices: readonly number[] = [];
  #selection: AdaptiveSelection | undefined;

  constructor(encodings: readonly Format[], services: ChunkServices) {
    this.#encodings = encodings;
    this.#services = services;
  }

  get indices(): readonly number[] {
    return this.#indices;
  }

  setIndices(indices: readonly number[]): void {
    if (indices.join() === this.#indices.join()) return;
    this.#indices = indices;
    const formats = indices.map((index) => this.#encodings[index]!);
    this.#selection = indices.length > 1 ? this.#services.createSelection(formats, this.#services) : undefined;
  }

  /** Whether any encoding but these may be chosen. */
  hasOtherThan(indices: readonly number[]): boolean {
    return this.#indices.some((index) => !indices.includes(index) && !this.#isExcluded(index));
  }

  exclude(index: number): void {
    this.#excludedUntilMs.set(index, this.#services.clock.nowMs() + EXCLUSION_MS);
  }

  /** Takes back every exclusion, when the fault has turned out not to be the encodings'. */
  pardon(): void {
    this.#excludedUntilMs.clear();
  }

  allows(index: number): boolean {
    return this.#indices.includes(index) && !this.#isExcluded(index);
  }

  /** Chooses one that is not in `avoided`, if there is one. */
  select(state: StreamState, avoided: readonly number[]): number {
    const local = this.#localise(state, avoided);
    return this.#toStreamIndex(this.#selection?.select(local) ?? 0);
  }

  findRescue(state: StreamState, progress: ChunkProgress, avoided: readonly number[]): number | undefined {
    const index = this.#indices.indexOf(progress.index);
    if (index < 0) return undefined;
    const rescue = this.#selection?.findRescue?.(this.#localise(state, avoided), { ...progress, index });
    return rescue === undefined || rescue === index ? undefined : this.#toStreamIndex(rescue);
  }

  /** How many of the chunks that have yet to play are worth keeping. */
  countChunksToKeep(state: StreamState, chunks: readonly AdaptedChunk[]): number {
    const local = chunks.map((chunk) => ({ ...chunk, index: this.#indices.indexOf(chunk.index) }));
    if (local.some(({ index }) => index < 0)) return chunks.length;
    return this.#selection?.countChunksToKeep?.(this.#localise(state, []), local) ?? chunks.length;
  }

  #localise(state: StreamState, avoided: readonly number[]): AdaptationState {
    const isOut = (index: number): boolean => avoided.includes(index) || this.#isExcluded(index);
    const excluded = new Set(this.#indices.flatMap((index, at) => (isOut(index) ? [at] : [])));
    if (excluded.size === this.#indices.length) excluded.clear();
    const localise = (index: number = -1): number | undefined =>
      this.#indices.includes(index) ? this.#indices.indexOf(index) : undefined;
    return {
      ...state,
      excluded,
      currentIndex: localise(state.currentIndex),
      playingIndex: localise(state.playingIndex),
    };
  }

  #toStreamIndex(at: number): number {
    const index = this.#indices[at];
    if (index === undefined) throw new RangeError(`the AdaptiveSelection chose format ${at}, which it was not given`);
    return index;
  }

  #isExcluded(index: number): boolean {
    return (this.#excludedUntilMs.get(index) ?? -Infinity) > this.#services.clock.nowMs();
  }
}
