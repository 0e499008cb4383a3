import { AdsMediaSource } from '@exoweb/exoplayer/ads';
import { fakeAudioFormat, FakeMediaSource, FakeTimeline, fakeVideoFormat, testPlayer } from '@exoweb/test-utils';
import { expect } from 'vitest';

/** A source whose samples carry its name. */
export function named(name, durationMs, options = {}) {
  return new FakeMediaSource({
    timeline: new FakeTimeline({
      durationUs: durationMs * 1000,
      mediaItem: { uri: `fake:${name}` },
      ...options.window,
    }),
    formats: [fakeVideoFormat, fakeAudioFormat].map((format) => ({ ...format, label: name })),
    ...options,
  });
}

/** An ad of 1 s, whose source has the options in `fake`. */
export const ad = (id, { fake, ...fields } = {}) => ({
  state: 'available',
  mediaItem: { uri: `fake:${id}`, id, fake },
  ...fields,
});

export const breakAt = (timeMs, ...ads) => ({
  id: `${timeMs}`,
  timeUs: timeMs === 'end' ? 'end' : timeMs * 1000,
  ads: ads.length > 0 ? ads : undefined,
});

/** A loader that sets `groups` when it first starts, if there are any, and logs what it is told. */
export function scriptedLoader(groups, overrides = {}) {
  const loader = {
    log: [],
    events: [],
    createSession(host) {
      loader.host = host;
      return {
        start: () => groups && !host.state && host.setState({ groups }),
        onGroupNeeded: (id) => loader.log.push(`need ${id}`),
        onGroupStart: (id) => loader.log.push(`enter ${id}`),
        onGroupEnd: (id) => loader.log.push(`leave ${id}`),
        onAdEvent(event) {
          loader.events.push(event);
          if (event.type !== 'progress') loader.log.push(`${event.type} ${event.groupId}/${event.indexInGroup}`);
        },
        ...overrides,
      };
    },
  };
  return loader;
}

/** A player of 4 s of content with breaks. `wrap` gives the sources of the playlist. */
export function adsRig(
  groups,
  { content = named('film', 4000), session, timeouts, wrap, loader, player: options } = {},
) {
  const rig = testPlayer([], options);
  const adSources = [];
  const warnings = [];
  loader ??= scriptedLoader(groups, session);
  const adMediaSourceFactory = {
    createMediaSource: ({ id, fake }) => adSources[adSources.push(named(id, fake?.durationMs ?? 1000, fake)) - 1],
  };
  const source = new AdsMediaSource({ source: content, adsLoader: loader, adMediaSourceFactory, timeouts });
  rig.player.setMediaSources([wrap?.(source) ?? source].flat());
  rig.player.on('warning', (warning) => warnings.push(warning));
  return {
    ...rig,
    content,
    loader,
    adSources,
    warnings,
    codes: () => warnings.map(({ code }) => code),
    played: (renderer = rig.video) => runsOf(renderer),
    async releaseAndCheck() {
      rig.player.release();
      await rig.clock.advance(0);
      expect([content, ...adSources].filter(({ isReleased }) => !isReleased)).toEqual([]);
      expect(rig.clock.pendingTaskCount).toBe(0);
    },
  };
}

/** What a renderer has presented, as unbroken runs such as `film 0-1200`. */
export function runsOf({ presented }) {
  const runs = [];
  for (const { sample } of presented) {
    const last = runs.at(-1);
    const [fromMs, toMs] = [sample.timeUs / 1000, (sample.timeUs + sample.durationUs) / 1000];
    if (last && last.name === sample.format.label && last.toMs === fromMs) last.toMs = toMs;
    else runs.push({ name: sample.format.label, fromMs, toMs });
  }
  return runs.map(({ name, fromMs, toMs }) => `${name} ${fromMs}-${toMs}`);
}
