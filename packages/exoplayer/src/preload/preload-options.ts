/** How far an item is loaded: to its manifest or header, to its selected tracks and their keys, or into its samples. */
export type PreloadStage = 'source' | 'tracks' | 'samples';

/** What to load of an item. */
export interface PreloadTarget {
  readonly stage: PreloadStage;
  /** For `samples`: how much, from the start position. 3 s by default. */
  readonly durationMs?: number;
}

/** What a PreloadManager loads. Plain data. */
export interface PreloadOptions {
  /** For the items after the current one, nearest first; 32 at most. By default 3 s, 1.5 s, tracks, and source. */
  readonly ahead?: readonly PreloadTarget[];
  /** For those before it. By default 1.5 s, and tracks. */
  readonly behind?: readonly PreloadTarget[];
  /** The most that all preloaded samples may take. 48 MiB by default. */
  readonly maxBytes?: number;
  /** While the player is loading, preloading starts when it has this much in hand and stops at half. 5 s by default. */
  readonly playerBufferMs?: number;
}

const STAGES: readonly PreloadStage[] = ['source', 'tracks', 'samples'];
export const DEFAULT_DURATION_MS: number = 3000;
/** `createPlayer()` sends its engine only this many items either side of the current one. */
const MAX_REACH: number = 32;
/** More than the player needs to start on, by default. */
const SHORT: PreloadTarget = { stage: 'samples', durationMs: 1500 };

/** Fills in the defaults. Throws a RangeError for an option that is out of range. */
export function resolveOptions(options: PreloadOptions): Required<PreloadOptions> {
  const {
    ahead = [{ stage: 'samples' }, SHORT, { stage: 'tracks' }, { stage: 'source' }],
    behind = [SHORT, { stage: 'tracks' }],
    maxBytes = 48 * 1024 * 1024,
    playerBufferMs = 5000,
  } = options;
  for (const [name, targets] of Object.entries({ ahead, behind })) {
    if (!(targets.length <= MAX_REACH)) throw new RangeError(`${name} must be a list of at most ${MAX_REACH} targets`);
    for (const target of targets) checkTarget(target);
  }
  if (!(maxBytes > 0)) throw new RangeError(`maxBytes must be positive, not ${maxBytes}`);
  if (!(playerBufferMs >= 0)) throw new RangeError(`playerBufferMs must be zero or more, not ${playerBufferMs}`);
  return { ahead, behind, maxBytes, playerBufferMs };
}

/** Throws a RangeError unless it is a target. */
export function checkTarget({ stage, durationMs = DEFAULT_DURATION_MS }: PreloadTarget): void {
  if (!STAGES.includes(stage)) throw new RangeError(`stage must be 'source', 'tracks' or 'samples', not ${stage}`);
  if (!(durationMs > 0)) throw new RangeError(`durationMs must be positive, not ${durationMs}`);
}

/** Throws a RangeError unless it is a position, or absent. */
export function checkStartPosition(startPositionMs: number = 0): void {
  if (startPositionMs >= 0 && startPositionMs < Infinity) return;
  throw new RangeError(`startPositionMs must be a time of zero or more, not ${startPositionMs}`);
}
