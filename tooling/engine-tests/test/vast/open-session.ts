import { setMaxListeners } from 'node:events';
import { VastAdsLoader } from '@exoweb/ads-vast';
import { SingleWindowTimeline } from '@exoweb/common';
import { FakeClock, FakeDataSource } from '@exoweb/test-utils';

export const ADS = 'https://ads.test/';
export const T = 'https://track.test';

/** Starts a session on a fake host. `documents` are by name under ADS, and the tag is `tag`. */
export async function openSession(documents, { item, window, dataSource: given, prepare, ...options } = {}) {
  const clock = new FakeClock();
  const resources = Object.entries(documents).map(([name, content]) => [
    ADS + name,
    typeof content === 'string' ? new TextEncoder().encode(content) : content,
  ]);
  const dataSource = new FakeDataSource({ clock, resources: Object.fromEntries(resources), ...given });
  prepare?.(dataSource);
  const mediaItem = { uri: 'https://app.test/film.mp4', ads: { tagUri: `${ADS}tag` }, ...item };
  const warnings = [];
  const beacons = [];
  const timelineOf = (window) => new SingleWindowTimeline({ mediaItem, ...window });
  const host = {
    mediaItem,
    clock,
    contentTimeline: window && timelineOf(window),
    state: undefined,
    setState: (state) => void (host.state = state),
    warn: ({ message }) => void warnings.push(message),
  };
  const sendBeacon = (uri) => void beacons.push(uri.replace(`${T}/`, ''));
  const session = await new VastAdsLoader({ dataSource, sendBeacon, ...options }).createSession(host);
  let preparation = new AbortController();
  // A pod's wrappers load together, and Node takes more than ten listeners for a leak.
  setMaxListeners(64, preparation.signal);
  session.start(preparation.signal);
  await clock.advance();
  return {
    clock,
    dataSource,
    host,
    session,
    warnings,
    /** The beacons since the last call. */
    takeBeacons: () => beacons.splice(0),
    requested: () => dataSource.requests.map(({ spec }) => spec.uri.replace(ADS, '')),
    times: () => host.state.groups.map(({ timeUs }) => (timeUs === 'end' ? timeUs : timeUs / 1e6)),
    setWindow(window) {
      host.contentTimeline = timelineOf(window);
      session.onContentTimeline();
    },
    stop: () => preparation.abort(),
    restart: () => session.start((preparation = new AbortController()).signal),
    /** Says that a break is near, and gives its ads. */
    async need(index = 0) {
      await clock.runUntil(() => host.state);
      session.onGroupNeeded(host.state.groups[index].id);
      await clock.runUntil(() => host.state.groups[index].ads);
      return host.state.groups[index].ads;
    },
    emit(type, positionUs = 0, more = {}) {
      const groupId = host.state.groups[0].id;
      session.onAdEvent({ type, groupId, indexInGroup: 0, positionUs, durationUs: 2e6, ...more });
    },
  };
}

/** The ids of the first break's ads, with all that was sent and said on the way. */
export async function resolve(documents, options?) {
  const { need, takeBeacons, warnings, requested } = await openSession(documents, options);
  const ads = await need();
  return { ads, ids: ads.map(({ id }) => id), beacons: takeBeacons(), warnings, requested: requested() };
}
