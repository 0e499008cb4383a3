import {
  msToUs,
  SingleWindowTimeline,
  type Ad,
  type AdGroup,
  type AdId,
  type AdState,
  type Timeline,
} from '@exoweb/common';
import type { AdPiece, PeriodLayout } from './period-layout';

/** The timeline of a stream with the time of its ads taken out, and with the ads as each period's AdPlaybackState. */
export function createContentTimeline(
  stream: Timeline,
  layouts: ReadonlyMap<string, PeriodLayout>,
  getState: (adId: AdId) => AdState,
): Timeline {
  const all = Array.from({ length: stream.periodCount }, (_, index) => stream.getPeriod(index));
  const toContentUs = (windowUs: number): number =>
    all.reduce((us, { uid, positionInWindowUs, durationUs = Infinity }) => {
      const sampleUs = Math.max(0, Math.min(windowUs - positionInWindowUs, durationUs));
      return us - sampleUs + layouts.get(uid)!.toContentUs(sampleUs);
    }, windowUs);

  const periods = all.map(({ uid, id, durationUs }) => {
    const layout = layouts.get(uid)!;
    const groups = layout.breaks.map(({ id, startUs, endUs, ads, mayBeSoughtOver }): AdGroup => ({
      id,
      timeUs: layout.toContentUs(startUs),
      ads: ads.map((piece) => describeAd(piece, getState(piece.adId))),
      contentResumeOffsetUs: layout.isLive ? endUs - startUs : 0,
      isServerSideInserted: true,
      mayBeSoughtOver,
    }));
    return { uid, id, durationUs: durationUs && layout.toContentUs(durationUs), adPlaybackState: { groups } };
  });
  const window = stream.getWindow(0);
  return new SingleWindowTimeline({
    ...window,
    periods,
    durationUs: window.durationUs && toContentUs(window.durationUs),
    defaultPositionUs: toContentUs(window.defaultPositionUs),
  });
}

function describeAd({ ad, startUs, endUs, leadUs }: AdPiece, state: AdState): Ad {
  const { id, title, skipOffsetMs, clickThroughUri } = ad;
  return {
    state,
    durationUs: endUs - startUs,
    id,
    title,
    skipOffsetUs: skipOffsetMs === undefined ? undefined : Math.max(0, msToUs(skipOffsetMs) - leadUs),
    clickThroughUri: /^https?:\/\//i.test(clickThroughUri ?? '') ? clickThroughUri : undefined,
  };
}
