import { PlaybackError } from '@exoweb/common';
import { inlineAd, vast, wrapperAd } from '@exoweb/fixtures';
import { describe, expect, test } from 'vitest';
import { ADS, openSession, resolve, T } from './open-session';

const ad = (id, more = {}) => inlineAd({ id, media: `${id}.mp4`, track: `${T}/${id}`, ...more });
const broken = (id, more = {}) => ad(id, { media: [{ uri: 'a.swf', type: 'application/x-shockwave-flash' }], ...more });
const wrap = (id, uri, more = {}) => wrapperAd({ id, uri, track: `${T}/${id}`, ...more });
const pod = (...ids) => vast(...ids.map((id, index) => ad(id, { sequence: index + 1 })));

describe('inline ads', () => {
  test.each(['2.0', '3.0', '4.3'])('VAST %s is a pre-roll', async (version) => {
    const options = { title: '<b>Tea</b>', duration: '00:01:02.500', skipOffset: '00:00:05', clickThrough: '/shop' };
    const { need, times, warnings } = await openSession({ tag: vast(ad('a', options)).replace('4.2', version) });
    expect(await need()).toEqual([
      {
        state: 'available',
        id: 'a',
        title: '<b>Tea</b>',
        mediaItem: { uri: `${ADS}a.mp4`, mimeType: 'video/mp4' },
        durationUs: 62_500_000,
        skipOffsetUs: 5_000_000,
        clickThroughUri: `${ADS}shop`,
      },
    ]);
    expect([times(), warnings]).toEqual([[0], []]);
  });

  test.each([
    ['25%', 500_000],
    ['00:00:00', 0],
    ['00:00:01.25', 1_250_000],
    ['120%', undefined],
    ['soon', undefined],
  ])('the skipoffset %s is %s', async (skipOffset, expected) => {
    expect((await resolve({ tag: vast(ad('a', { skipOffset })) })).ads[0].skipOffsetUs).toBe(expected);
  });

  test.each([
    'javascript:void 0',
    ' JAVA\tSCRIPT:void 0',
    'data:text/html,a',
    'blob:https://a.test/1',
    'file:///a',
    '',
  ])('the URL "%s" is not used for anything', async (uri) => {
    const tag = vast(
      wrap('w', uri),
      ad('media', { media: uri }),
      inlineAd({ id: 'a', media: 'a.mp4', clickThrough: uri, tracking: `<Tracking event="start">${uri}</Tracking>` }),
    );
    const { need, emit, takeBeacons, requested } = await openSession({ tag });
    expect(await need()).toMatchObject([{ id: 'a', clickThroughUri: undefined }]);
    emit('start');
    expect([takeBeacons(), requested()]).toEqual([['w/error/101', 'media/error/403'], ['tag']]);
  });

  test('a pod plays in sequence, and ads that stand alone replace those that fail', async () => {
    const tag = vast(
      ad('c', { sequence: 10 }),
      broken('x'),
      ad('y'),
      ad('z'),
      broken('b', { sequence: 2 }),
      ad('a', { sequence: 1 }),
    );
    expect(await resolve({ tag })).toMatchObject({
      ids: ['a', 'y', 'c'],
      beacons: ['b/error/403', 'x/error/403'],
      warnings: [],
    });
  });

  test('with no pod, one ad plays', async () => {
    expect((await resolve({ tag: vast(ad('a'), ad('b')) })).ids).toEqual(['a']);
  });

  test('a pod goes on without an ad that nothing replaces', async () => {
    expect(await resolve({ tag: vast(broken('a', { sequence: 1 }), ad('b', { sequence: 2 })) })).toMatchObject({
      ids: ['b'],
      warnings: [expect.stringContaining('no media that can play; it offers application/x-shockwave-flash')],
    });
  });

  test('relative URLs resolve against the URL after redirects', async () => {
    const prepare = (source) => {
      const open = source.open.bind(source);
      source.open = async (...args) => ({ ...(await open(...args)), uri: 'https://moved.test/x/tag' });
    };
    expect((await resolve({ tag: vast(ad('a')) }, { prepare })).ads[0].mediaItem.uri).toBe(
      'https://moved.test/x/a.mp4',
    );
  });
});

describe('media files', () => {
  const sized = (height, bitrate, more = {}) => ({
    uri: `${height}`,
    width: (height * 16) / 9,
    height,
    bitrate,
    ...more,
  });
  const hls = { uri: 'hls', type: 'application/x-mpegURL', delivery: 'streaming' };
  const mp3 = { uri: 'mp3', type: 'audio/mpeg' };

  test.each([
    ['the best within the limits', [sized(360, 600), sized(1080, 2400), sized(720, 2000), hls], '720'],
    ['within the bitrate', [sized(720, 9000), sized(360, 600)], '360'],
    ['a bitrate given in bits', [sized(720, 2_000_000), sized(360, 600)], '720'],
    ['an upright picture by its width', [sized(1280, 2000, { width: 720 }), sized(360, 600)], '1280'],
    ['a stream before what is too large', [sized(1080, 5000), hls], 'hls'],
    ['the smallest of those too large', [sized(2160, 9000), sized(1080, 5000)], '1080'],
    ['MP4 before its equal', [sized(720, 900, { uri: 'webm', type: 'video/webm' }), sized(720, 800)], '720'],
    ['H.264 before HEVC', [sized(720, 900, { codec: 'hvc1.1.6.L93' }), sized(360, 600)], '360'],
    ['no scripts', [sized(720, 1, { apiFramework: 'VPAID' }), sized(540, 1, { apiFramework: 'SIMID' }), hls], 'hls'],
    ['video before sound', [mp3, sized(2160, 9000)], '2160'],
    ['sound alone', [{ uri: 'js', type: 'application/javascript' }, mp3], 'mp3'],
    ['DASH', [{ uri: 'mpd', type: 'application/dash+xml; profiles=a' }], 'mpd'],
    ['the app’s limits', [sized(720, 2000), sized(1080, 5000)], '1080', { maxResolution: 1080, maxBitrate: 6e6 }],
  ])('%s', async (_, media, expected, options = {}) => {
    expect((await resolve({ tag: vast(ad('a', { media })) }, options)).ads[0].mediaItem.uri).toBe(ADS + expected);
  });
});

describe('wrappers', () => {
  const chain = (length) => ({
    ...Object.fromEntries(Array.from({ length }, (_, n) => [n || 'tag', vast(wrap(`w${n}`, `${n + 1}`))])),
    [length]: vast(ad('a')),
  });

  test('five are followed, and a sixth is not', async () => {
    expect((await resolve(chain(5))).ids).toEqual(['a']);
    expect((await resolve(chain(6), { maxWrapperDepth: 6 })).ids).toEqual(['a']);
    const { ids, beacons, requested, warnings } = await resolve(chain(6));
    expect([ids, requested.at(-1)]).toEqual([[], '5']);
    expect(beacons).toEqual([5, 4, 3, 2, 1, 0].map((n) => `w${n}/error/302`));
    expect(warnings).toEqual([expect.stringContaining('limit of 5')]);
  });

  test.each([
    ['missing', undefined, 301, 'HTTP 404'],
    ['cut short', vast(ad('a')).slice(0, 200), 100, 'not well-formed XML: line'],
    ['HTML', '<!DOCTYPE html><p>Sorry<br>', 100, 'is an HTML page'],
    ['JSON', '{"ads":[]}', 100, 'is not XML'],
    ['other XML', '<rss/>', 101, 'its root is <rss>'],
    ['VAST 1', '<VideoAdServingTemplate/>', 102, 'is VAST 1'],
    ['blank', '\n', 303, 'has no ads'],
    ['empty', '<VAST version="3.0"/>', 303, 'has no ads'],
    ['huge', new Uint8Array(2 ** 21 + 1), 301, 'over the limit of 2097152 bytes'],
    ['a loop', vast(wrapperAd({ uri: 'tag' })), 302, 'loop'],
    ['non-linear', vast(inlineAd({ media: 'a' })).replaceAll('Linear', 'NonLinearAds'), 201, 'is not linear'],
  ])('a reply that is %s is named, alone or wrapped', async (_, reply, code, cause) => {
    const warnings = [expect.stringMatching(new RegExp(`^ad-load-failed: .*${cause}`))];
    expect(await resolve({ tag: vast(wrap('w', 'next')), ...(reply && { next: reply }) })).toMatchObject({
      ids: [],
      beacons: [`w/error/${code}`],
      warnings,
    });
    const alone = await openSession(reply ? { tag: reply } : {});
    if (alone.host.state.groups.length > 0) expect(await alone.need()).toEqual([]);
    expect([alone.warnings, alone.dataSource.openRequestCount]).toEqual([warnings, 0]);
  });

  test('an empty response has its own error tracker requested', async () => {
    const next = vast(`<Error>${T}/none/[ERRORCODE]</Error>`);
    expect((await resolve({ tag: vast(wrap('w', 'next')), next })).beacons).toEqual(['none/303', 'w/error/303']);
  });

  test('a wrapper hears of one error however many of its ads fail, and of none if one plays', async () => {
    const tag = vast(wrap('w', 'next'));
    const failing = await resolve({ tag, next: vast(broken('a'), broken('b')) });
    expect(failing.beacons).toEqual(['a/error/403', 'b/error/403', 'w/error/403']);
    expect((await resolve({ tag, next: vast(broken('a'), ad('b')) })).beacons).toEqual(['a/error/403']);
  });

  test('followAdditionalWrappers="false" passes over further wrappers', async () => {
    const tag = vast(wrap('w', 'next', { attributes: { followAdditionalWrappers: 0 } }));
    expect(await resolve({ tag, next: vast(wrap('x', 'last'), ad('a')) })).toMatchObject({
      ids: ['a'],
      requested: ['tag', 'next'],
    });
  });

  test.each([
    ['4.2', undefined, ['a']],
    ['4.2', true, ['a', 'b']],
    ['3.0', undefined, ['a', 'b']],
    ['3.0', false, ['a']],
  ])('in VAST %s, allowMultipleAds=%s gives %j of a pod', async (version, allowMultipleAds, ids) => {
    const tag = vast(wrap('w', 'next', { attributes: { allowMultipleAds } })).replace('4.2', version);
    const next = vast(wrap('x', 'last', { attributes: { allowMultipleAds: true } }));
    expect((await resolve({ tag, next, last: pod('a', 'b') })).ids).toEqual(ids);
  });

  test('where one ad is allowed, one that stands alone goes before a pod', async () => {
    const next = vast(ad('a', { sequence: 1 }), ad('alone'));
    expect((await resolve({ tag: vast(wrap('w', 'next')), next })).ids).toEqual(['alone']);
  });

  test.each([
    [undefined, ['spare', 'b']],
    [false, ['b']],
  ])('fallbackOnNoAd=%s gives %j', async (fallbackOnNoAd, ids) => {
    const first = wrap('w', 'next', { sequence: 1, attributes: { fallbackOnNoAd } });
    expect((await resolve({ tag: vast(first, ad('b', { sequence: 2 }), ad('spare')), next: vast() })).ids).toEqual(ids);
  });

  test('documents that branch without end cause a bounded number of requests', async () => {
    const fan = (uri) =>
      vast(
        ...Array.from({ length: 20 }, (_, n) =>
          wrapperAd({ uri, sequence: n + 1, attributes: { allowMultipleAds: 1 } }),
        ),
      );
    const { requested, warnings } = await resolve({
      tag: fan('1'),
      1: fan('2'),
      2: fan('3'),
      3: fan('4'),
      4: fan('5'),
    });
    expect(requested).toHaveLength(65);
    expect(warnings).toEqual([expect.stringContaining('limit of 64')]);
  });
});

describe('an ad whose media fails', () => {
  const fail = (it, indexInGroup, code = 'io-network') =>
    it.emit('error', 0, { indexInGroup, error: new PlaybackError(code, '') });
  const adsOf = ({ host }) => host.state.groups[0].ads.map(({ id, state }) => id ?? state);

  test('is replaced from its own document, then from those before it, with the right trackers', async () => {
    const tag = vast(wrap('w', 'next'), broken('x'), wrap('y', 'last'), ad('d'), ad('e'));
    const it = await openSession({ tag, next: vast(ad('a'), ad('b')), last: vast(ad('c')) });
    await it.need();
    fail(it, 0);
    expect(adsOf(it)).toEqual(['a', 'unavailable']);
    await it.clock.advance();
    fail(it, 1);
    await it.clock.advance();
    expect(it.takeBeacons()).toEqual(['w/error/401', 'a/error/401', 'w/error/401', 'b/error/401', 'x/error/403']);
    it.emit('click', 0, { indexInGroup: 2 });
    expect(it.takeBeacons()).toEqual(['y/click', 'c/click']);
    for (const index of [2, 3]) {
      fail(it, index);
      await it.clock.advance();
    }
    expect(adsOf(it)).toEqual(['a', 'b', 'c', 'd']);
  });

  test('is not replaced once it has started or kept the viewer waiting', async () => {
    const it = await openSession({ tag: vast(ad('a', { sequence: 1 }), ad('b', { sequence: 2 }), ad('c')) });
    await it.need();
    it.emit('start');
    fail(it, 0);
    fail(it, 1, 'ad-timeout');
    expect(adsOf(it)).toEqual(['a', 'b']);
  });

  test.each([false, true])('leaves no place waiting if its spare comes to nothing (stopped: %s)', async (stops) => {
    const it = await openSession({ tag: vast(ad('a'), wrap('w', 'missing')) }, { dataSource: { delayMs: 100 } });
    await it.need();
    fail(it, 0);
    if (stops) it.stop();
    await it.clock.advance(200);
    if (stops) it.restart();
    expect(adsOf(it)).toEqual(['a', 'error']);
  });
});

describe('time limits', () => {
  test('a tag that trickles in is given up, and the content plays', async () => {
    const dataSource = { bitsPerSecond: 800, chunkBytes: 10 };
    const { clock, host, warnings } = await openSession({ tag: vast(ad('a')) }, { dataSource });
    await clock.runUntil(() => host.state);
    expect([clock.nowMs(), host.state]).toEqual([4000, { groups: [] }]);
    expect(warnings).toEqual([`ad-load-failed: cannot load the ad tag: ${ADS}tag did not arrive in 4000 ms`]);
  });

  test('slow wrappers cost a pod only their own places, within the break’s limit', async () => {
    const tag = vast(
      wrap('w', 'slow', { sequence: 1 }),
      wrap('x', 'quick', { sequence: 2 }),
      wrap('y', 'slow'),
      wrap('z', 'quick'),
      ad('spare'),
    );
    const prepare = (source) => source.addFault({ uri: `${ADS}slow`, error: 'stall', times: 9 });
    const { need, clock, takeBeacons, dataSource } = await openSession({ tag, quick: vast(ad('b')) }, { prepare });
    expect(await need()).toMatchObject([{ id: 'spare' }, { id: 'b' }]);
    expect([clock.nowMs(), clock.pendingTaskCount, dataSource.openRequestCount]).toEqual([4500, 0, 0]);
    expect(takeBeacons()).toEqual(['w/error/301', 'y/error/301', 'z/error/301']);
  });

  test('a stop ends requests in silence, and the next start goes on from there', async () => {
    const documents = { tag: vast(wrap('w', 'next')), next: vast(ad('a')) };
    const it = await openSession(documents, { dataSource: { delayMs: 100 } });
    it.stop();
    await it.clock.advance(200);
    expect(it.host.state).toBeUndefined();
    it.restart();
    await it.clock.advance(200);
    it.session.onGroupNeeded(it.host.state.groups[0].id);
    await it.clock.advance(50);
    it.stop();
    await it.clock.advance();
    expect([it.host.state.groups[0].ads, it.clock.pendingTaskCount]).toEqual([undefined, 0]);
    it.restart();
    expect(await it.need()).toMatchObject([{ id: 'a' }]);
    expect([it.requested(), it.takeBeacons(), it.warnings]).toEqual([['tag', 'tag', 'next', 'next'], [], []]);
  });
});
