import { PlaybackError, type DateRangeEntry } from '@exoweb/common';
import { resolveAssetUri, toMicroseconds } from './values';

/** What an EXT-X-DATERANGE schedules. */
export interface Interstitial {
  readonly id: string;
  /** Present if it plays before or after the content, whatever its date. */
  readonly cue?: 'pre' | 'post';
  /** Absolute: that of its one asset, or of the list of them. */
  readonly uri: string;
  readonly isList: boolean;
  /** What the tag says to expect. The assets decide. */
  readonly durationUs?: number;
  readonly resumeOffsetUs?: number;
  readonly playoutLimitUs?: number;
  readonly skipOffsetUs?: number;
  readonly forbidsSkip: boolean;
  readonly forbidsJump: boolean;
  readonly snapsOut: boolean;
  readonly snapsIn: boolean;
}

/** Reads a date range of the playlist at `baseUri`. Throws `ad-load-failed` if it cannot be played as it was meant. */
export function readInterstitial(entry: DateRangeEntry, baseUri: string): Interstitial {
  const { id, attributes } = entry;
  const fail = (problem: string): never => {
    const description = `the interstitial ${JSON.stringify(id.slice(0, 60))} ${problem}`;
    throw new PlaybackError('ad-load-failed', description, { uri: baseUri });
  };
  const timeUs = (name: string): number | undefined => {
    const text = attributes[name];
    if (!text) return undefined;
    return toMicroseconds(text) ?? fail(`has an ${name} that is not a number of seconds: ${text.slice(0, 60)}`);
  };
  const lists = (name: string, word: string): boolean =>
    (attributes[name] ?? '').split(',').some((each) => each.trim().toUpperCase() === word);

  const [asset, list] = [attributes['X-ASSET-URI'], attributes['X-ASSET-LIST']];
  if (!asset === !list) fail('must have either X-ASSET-URI or X-ASSET-LIST');
  if (lists('CUE', 'PRE') && lists('CUE', 'POST')) fail('has both PRE and POST in its CUE');
  const durationMs = entry.durationMs ?? entry.plannedDurationMs;
  return {
    id,
    cue: (['pre', 'post'] as const).find((cue) => lists('CUE', cue.toUpperCase())),
    uri: resolveAssetUri(asset || list!, baseUri) ?? fail('has a URI that is not http or https'),
    isList: !asset,
    durationUs: durationMs === undefined ? undefined : Math.round(durationMs * 1000),
    resumeOffsetUs: timeUs('X-RESUME-OFFSET'),
    playoutLimitUs: timeUs('X-PLAYOUT-LIMIT'),
    skipOffsetUs: timeUs('X-SKIP-CONTROL-OFFSET'),
    forbidsSkip: lists('X-RESTRICT', 'SKIP'),
    forbidsJump: lists('X-RESTRICT', 'JUMP'),
    snapsOut: lists('X-SNAP', 'OUT'),
    snapsIn: lists('X-SNAP', 'IN'),
  };
}
