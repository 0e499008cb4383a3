import { systemClock } from '@exoweb/common';
import type { AnalyticsEvent, ExoPlayer } from '@exoweb/exoplayer';
import type { PlayerHost } from '@exoweb/worker';
import { Extension, type AnalyticsBatch, type WireEvent, type WireItem } from '../protocol';

/** How long an event may wait for others to share a message with. */
const BATCH_MS: number = 250;
/** The page's statistics run on from the last of these that it knows of, so they do not wait. */
const URGENT: readonly AnalyticsEvent['type'][] = ['stateChanged', 'playbackEnded'];

/** Sends the page analytics events, for as long as it listens. Returns a function that sends those that are waiting. */
export function serveAnalytics(player: ExoPlayer, host: PlayerHost): () => void {
  let entries: WireEvent[] = [];
  let items: Map<number, WireItem> = new Map();
  let stopListening: (() => void) | undefined;
  let watchId: number | undefined;
  let cancelSend: (() => void) | undefined;

  const send = (): void => {
    cancelSend?.();
    if (entries.length === 0) return;
    const batch: AnalyticsBatch = {
      watchId,
      entries,
      items,
      timeOriginMs: performance.timeOrigin,
      sentMs: performance.now(),
    };
    entries = [];
    items = new Map();
    host.extensions.send(Extension.analytics, batch);
  };

  const take = ({ mediaItem, ...event }: AnalyticsEvent): void => {
    // Throws now for a custom report that is not plain data, which would otherwise take its whole batch with it.
    entries.push(event.type === 'custom' ? structuredClone(event) : event);
    const { playbackId, mediaItemIndex } = event;
    if (!items.has(playbackId)) {
      const windowUid = mediaItemIndex === undefined ? undefined : host.getPageUid(mediaItemIndex);
      items.set(playbackId, { windowUid, id: mediaItem.id, uri: mediaItem.uri });
    }
    const isUrgent = URGENT.includes(event.type);
    if (entries.length > 1 && !isUrgent) return;
    cancelSend?.();
    cancelSend = systemClock.schedule(isUrgent ? 0 : BATCH_MS, send);
  };

  host.extensions.handle<number | undefined>(Extension.watchAnalytics, (id) => {
    stopListening?.();
    entries = [];
    items = new Map();
    watchId = id;
    stopListening = id === undefined ? undefined : player.addAnalyticsListener(take);
  });
  return send;
}
