import { VastAdsLoader } from '@exoweb/ads-vast';
import { PlaybackError, systemClock } from '@exoweb/common';
import { inlineAd, vast, vmap, wrapperAd } from '@exoweb/fixtures';
import { startOrigin } from '@exoweb/origin';
import { expect, onTestFinished, test } from 'vitest';
import { openSession, T } from './open-session';

const tracker = (event, path, offset = '') =>
  `<Tracking event="${event}" offset="${offset}"><![CDATA[${T}/${path}]]></Tracking>`;

async function openWrapped(inline = {}, options = {}) {
  const tag = vmap({
    timeOffset: '00:01:05.250',
    track: `${T}/break`,
    source: vast(wrapperAd({ uri: 'next', track: `${T}/w` })),
  });
  const next = vast(inlineAd({ media: 'a.mp4?x=1&y=2', track: `${T}/a`, ...inline }));
  const opened = await openSession({ tag, next }, options);
  await opened.need();
  return opened;
}

const both = (...events) => events.flatMap((event) => [`w/${event}`, `a/${event}`]);

test('each event reaches the ad and its wrapper once, when it is due', async () => {
  const { emit, takeBeacons } = await openWrapped({ duration: '00:00:30' });
  for (const [type, positionUs, events] of [
    ['start', 0, ['impression', 'creativeView', 'start']],
    ['progress', 499_999, []],
    ['progress', 500_000, ['firstQuartile']],
    ['progress', 600_000, []],
    ['pause', 1_000_000, ['midpoint', 'pause']],
    ...['resume', 'mute', 'unmute', 'click', 'pause'].map((type) => [type, 1_000_000, [type]]),
    ['complete', 1_400_000, ['thirdQuartile', 'complete']],
  ]) {
    emit(type, positionUs);
    expect(takeBeacons(), `${type} at ${positionUs}`).toEqual(both(...events));
  }
});

test('a skipped ad reaches no more quartiles', async () => {
  const { emit, takeBeacons } = await openWrapped();
  emit('start');
  emit('skip', 700_000);
  expect(takeBeacons().slice(6)).toEqual(both('firstQuartile', 'skip'));
});

test('an ad that is skipped before it starts has made no progress', async () => {
  const { emit, takeBeacons } = await openWrapped({ tracking: tracker('progress', 'p', '00:00:00') });
  emit('skip');
  expect(takeBeacons()).toEqual(both('skip'));
});

test('progress is tracked at times and percentages, and a URL that is listed twice is requested once', async () => {
  const offsets = ['00:00:00.300', '00:00:00.300', '20%', '100%', '00:00:09', 'never'];
  const tracking = offsets.map((offset) => tracker('progress', `p/${parseInt(offset.slice(-4))}`, offset)).join('');
  const { emit, takeBeacons } = await openWrapped({
    track: undefined,
    tracking: tracking + tracker('start', 'w/start'),
  });
  emit('start');
  expect(takeBeacons()).toEqual(['w/impression', 'w/creativeView', 'w/start']);
  emit('progress', 300_000);
  expect(takeBeacons()).toHaveLength(1);
  emit('progress', 400_000);
  expect(takeBeacons()).toEqual(['p/20']);
  emit('complete', 1_990_000);
  expect(takeBeacons().filter((path) => path.startsWith('p/'))).toEqual(['p/100']);
});

test.each([
  ['io-bad-http-status', 401],
  ['io-timeout', 402],
  ['ad-timeout', 402],
  ['container-unsupported', 405],
  ['decoder-unsupported', 405],
  ['unexpected', 400],
])('%s is reported as %i to the ad, its wrapper and its break', async (code, errorCode) => {
  const { emit, takeBeacons } = await openWrapped();
  emit('error', 0, { error: new PlaybackError(code, 'no') });
  expect(takeBeacons()).toEqual([`break/error/${errorCode}`, ...both(`error/${errorCode}`)]);
});

test('macros are filled in and encoded', async () => {
  const expected = {
    '[ADPLAYHEAD]': '00%3A00%3A00.123',
    '[CONTENTPLAYHEAD]': '00%3A01%3A05.250',
    '%5BBREAKPOSITION%5D': '2',
    '[ASSETURI]': 'https%3A%2F%2Fads.test%2Fa.mp4%3Fx%3D1%26y%3D2',
    '[TIMESTAMP]': expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d%3A\d\d%3A\d\d\.\d{3}Z$/),
    '[CACHEBUSTING]': expect.stringMatching(/^\d{8}$/),
    '[VASTVERSIONS]': '2,3,5,6,7,8,11,12,13,14',
    '[GDPRCONSENT]': 'a%26b%EF%BF%BD',
    '[LATLONG]': '-1',
    '[constructor]': '[constructor]',
  };
  const tracking = tracker('pause', `?${Object.keys(expected).join('&')}`);
  const { emit, takeBeacons } = await openWrapped({ tracking }, { macros: { GDPRCONSENT: 'a&b\ud800' } });
  emit('pause', 123_456);
  expect(takeBeacons().at(-1).slice(1).split('&')).toEqual(Object.values(expected));
});

test('tags and wrappers have their macros filled in too', async () => {
  const documents = {
    'tag?a%20b': vast(wrapperAd({ uri: 'next?[BREAKPOSITION]' })),
    'next?1': vast(inlineAd({ media: 'a' })),
  };
  const { need } = await openSession(documents, {
    item: { ads: { tagUri: 'https://ads.test/tag?[X]' } },
    macros: { X: 'a b' },
  });
  expect(await need()).toHaveLength(1);
});

test('a tracker that throws stops no other', async () => {
  let count = 0;
  const sendBeacon = () => {
    throw new Error(`refused ${++count}`);
  };
  const { emit, warnings } = await openWrapped({}, { sendBeacon });
  emit('start');
  expect([count, warnings]).toEqual([6, []]);
});

test('by default a data: tag is read, and a tracker that fails is not tried again', async () => {
  const origin = await startOrigin();
  onTestFinished(() => origin.close());
  origin.fault('/start', { status: 503 });
  const document = vast(inlineAd({ media: origin.url('/a.mp4'), track: origin.url('/').slice(0, -1) }));
  const warnings = [];
  const host = {
    mediaItem: { uri: 'film.mp4', ads: { tagUri: `data:text/xml,${encodeURIComponent(document)}` } },
    clock: systemClock,
    state: undefined,
    setState: (state) => void (host.state = state),
    warn: (warning) => warnings.push(warning),
  };
  const session = await new VastAdsLoader().createSession(host);
  session.start(new AbortController().signal);
  await expect.poll(() => host.state).toBeDefined();
  const groupId = host.state.groups[0].id;
  session.onGroupNeeded(groupId);
  await expect.poll(() => host.state.groups[0].ads).toHaveLength(1);
  const paths = () => origin.requests.map(({ method, path }) => `${method} ${path}`).sort();
  session.onAdEvent({ type: 'start', groupId, indexInGroup: 0, positionUs: 0 });
  await expect.poll(paths).toHaveLength(3);
  session.onAdEvent({
    type: 'error',
    groupId,
    indexInGroup: 0,
    positionUs: 0,
    error: new PlaybackError('io-network', ''),
  });
  await expect.poll(paths).toEqual(['GET /creativeView', 'GET /error/401', 'GET /impression', 'GET /start']);
  expect(warnings).toEqual([]);
});
