import { createChunkServices } from '@exoweb/exoplayer/streaming';
import { FakeClock } from '@exoweb/test-utils';
import { expect, test } from 'vitest';

const URI = 'http://localhost/a.ts';
const stream = {
  format: { type: 'video', codec: 'avc1', bitrate: 3_200_400 },
  isMuxed: false,
  topBitrate: 6e6,
  chunkDurationUs: 4_004_400,
  bufferedDurationUs: 21_349_000,
  speed: 1,
  isBuffering: false,
  isRebuffering: false,
};

function annotator(cmcd, isLive = false) {
  const options = { mediaItem: { uri: URI }, cmcd, adaptation: { initialEstimateBps: 25_449_000 } };
  return createChunkServices(options, { clock: new FakeClock() }, { format: 'hls', isLive: () => isLive }).annotate;
}

function send(annotate, more, kind = 'media') {
  const { uri } = annotate({ uri: URI }, { kind, stream: kind === 'manifest' ? undefined : { ...stream, ...more } });
  return new URL(uri).searchParams.get('CMCD');
}

test('is off by default', () => expect(annotator(undefined)).toBeUndefined());

test('keys are rounded, ordered and escaped', () => {
  expect(send(annotator({ sessionId: 's', contentId: 'a"b\\c&d+' }))).toBe(
    'bl=21300,br=3200,cid="a\\"b\\\\c&d+",d=4004,dl=21300,mtp=25400,ot=v,sf=h,sid="s",st=v,tb=6000',
  );
});

test('headers take their own keys, beside those of the request', () => {
  const annotate = annotator({ sessionId: 's', transport: 'headers' }, true);
  const facts = { kind: 'media', stream: { ...stream, isMuxed: true, speed: 2, isBuffering: true } };
  expect(annotate({ uri: URI, headers: { a: 'b' } }, facts)).toEqual({
    uri: URI,
    headers: {
      a: 'b',
      'CMCD-Object': 'br=3200,d=4004,ot=av,tb=6000',
      'CMCD-Request': 'bl=21300,dl=10700,mtp=25400,su',
      'CMCD-Session': 'pr=2,sf=h,sid="s",st=l',
    },
  });
});

test('a stall is reported once', () => {
  const annotate = annotator({ keys: ['su', 'bs'] });
  const sent = [true, true, false, true].map((is) => send(annotate, { isBuffering: is, isRebuffering: is }));
  expect(sent).toEqual(['bs,su', 'su', null, 'bs,su']);
});

test('only sound and pictures have a buffer length', () => {
  const annotate = annotator({ keys: ['ot', 'bl', 'd'] });
  expect(send(annotate, {}, 'manifest')).toBe('ot=m');
  expect(send(annotate, {}, 'initialization')).toBe('ot=i');
  expect(send(annotate, { format: { type: 'text', codec: 'webvtt' } })).toBe('d=4004,ot=c');
});

test('the rest of a query is untouched, and an old payload is replaced', () => {
  const { uri } = annotator({ keys: ['ot'] })({ uri: `${URI}?t=a%2fb+~&CMCD=su&x#f?` }, { kind: 'manifest' });
  expect(uri).toBe(`${URI}?t=a%2fb+~&x&CMCD=ot%3Dm#f?`);
});

test.each([
  [URI, 'key'],
  ['data:,abc', 'media'],
  ['blob:http://localhost/1', 'manifest'],
])('%s as %s carries nothing', (uri, kind) => expect(annotator({})({ uri }, { kind, stream })).toEqual({ uri }));

test('a session has a UUID of its own, and ids are checked', () => {
  const [first, second] = [annotator({ keys: ['sid'] }), annotator({ keys: ['sid'] })];
  expect(send(first)).toMatch(/^sid="[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}"$/);
  expect(send(first)).toBe(send(first));
  expect(send(first)).not.toBe(send(second));
  expect(() => annotator({ contentId: 'a\r\nb' })).toThrow(/contentId/);
});
