import type { Manifest, Stream } from './manifest/manifest';

/** Sound that starts no more than this before the pictures is the encoder's priming. */
const MAX_PRIMING_US: number = 100_000;

/** What a manifest offers, in the time of the media. */
export interface Span {
  readonly startUs: number;
  readonly endUs: number;
  /** How long a fragment is. */
  readonly stepUs: number;
  /** The stream whose fragments playback best starts on. */
  readonly leader: Stream;
}

/** On demand, all that any stream has; live, what all of them have. `undefined` if there is no fragment yet. */
export function spanOf({ streams, isLive, dvrWindowUs = Infinity }: Manifest): Span | undefined {
  const listed = streams.filter(({ fragments }) => fragments.first);
  const hasMain = (isLive ? streams : listed).some(({ type }) => type !== 'text');
  const main = listed.filter(({ type }) => type !== 'text' || !hasMain);
  const leader = main.find(({ type }) => type === 'video') ?? main[0];
  if (!leader) return undefined;
  const stepUs = Math.max(...main.map(({ fragments }) => fragments.recentDurationUs));
  const leaderUs = leader.fragments.first!.startUs;
  const latestUs = Math.max(...main.map(({ fragments }) => fragments.last!.endUs));
  if (!isLive) {
    const earliestUs = Math.min(...main.map(({ fragments }) => fragments.first!.startUs));
    const isPriming = leader.type === 'video' && leaderUs - earliestUs <= MAX_PRIMING_US;
    return { startUs: isPriming ? leaderUs : earliestUs, endUs: latestUs, stepUs, leader };
  }
  // A stream that has stopped, such as a second language, must not hold the edge back.
  const current = main.filter(({ fragments }) => fragments.last!.endUs >= latestUs - 3 * stepUs);
  const endUs = Math.min(...current.map(({ fragments }) => fragments.last!.endUs));
  const startUs = Math.max(leaderUs, endUs - Math.max(dvrWindowUs, stepUs));
  return { startUs: Math.min(startUs, endUs), endUs, stepUs, leader };
}
