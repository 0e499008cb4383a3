import { PlaybackError } from '@exoweb/common';
import { expect, test } from 'vitest';
import { DrmRig, encrypting, hexId, HOST, idOf, keyOf, keysOf, LICENSE } from './drm-rig';

const FILE = 'slow/h264-aac.mp4';
const clear = await new DrmRig(FILE).playOut();
const SERVER = { licenseUri: LICENSE };
const WIDEVINE = { systemId: 'edef8ba979d64acea3c827dcd51d21ed', data: new Uint8Array() };
const numberOf = ({ type }) => (type === 'video' ? 1 : 2);

/** Pictures have key 1 and sound key 2, unless `describe` says otherwise. */
function play(drm, { protection, describe = (_, format) => ({ number: numberOf(format) }), only, ...options } = {}) {
  const protect = (format) =>
    (only ?? format.type) === format.type && { scheme: 'cenc', defaultKeyId: idOf(numberOf(format)), ...protection };
  return new DrmRig(FILE, drm, { containerFormats: encrypting(protect, describe), ...options });
}

test('keys may be written as UUIDs and in base64url, and no server is asked for those in the item', async () => {
  const uuid = hexId(1)
    .toUpperCase()
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  const keys = { [uuid]: keyOf(1).toString('hex'), [idOf(2).toString('base64url')]: keyOf(2).toString('base64url') };
  const rig = play({ keys, ...SERVER });
  expect([await rig.playOut(), rig.asked]).toEqual([clear, []]);
});

test('a badly written key is refused without being quoted', async () => {
  const { code, message } = await play({ keys: { [hexId(1)]: 'secret' } }).failure();
  expect([code, message]).toEqual(['decryption-failed', expect.not.stringContaining('secret')]);
});

test("one request to the item's server, with its headers, gets the keys of every track", async () => {
  const rig = play({ ...SERVER, licenseHeaders: { token: 'a' } }, { protection: { licenseUri: `${HOST}other` } });
  expect([await rig.playOut(), rig.asked]).toEqual([clear, [[1, 2]]]);
  expect(rig.server.requests[0].spec).toMatchObject({ uri: LICENSE, headers: { token: 'a' } });
  expect(rig.events).toEqual(['keys-requested', 'keys-loaded'].map((type) => [type, hexId(1), hexId(2)]));
});

test("the manifest's server is used if the item names none, and is not sent the item's headers", async () => {
  const rig = play({ licenseHeaders: { token: 'a' } }, { protection: SERVER });
  expect(await rig.playOut()).toEqual(clear);
  expect(rig.server.requests.map(({ spec }) => spec.headers)).toEqual([{ 'content-type': 'application/json' }]);
});

test('rotated keys are asked for as their samples load, each once', async () => {
  const describe = ({ timeUs }) => ({ number: 3 + Math.max(0, Math.floor(timeUs / 700_000)) });
  const rig = play(SERVER, { protection: { defaultKeyId: new Uint8Array(16) }, describe });
  await rig.runUntil({ positionMs: 100 });
  expect(rig.asked.flat().sort()).toEqual([3, 4, 5]);
  expect([await rig.playOut(), rig.asked.flat().length]).toEqual([clear, 3]);
});

const lead = ({ timeUs }, format) => timeUs >= 1_000_000 && { number: numberOf(format) };

test('a clear lead plays while keys load, and playback waits only where it ends', async () => {
  const rig = play(SERVER, { describe: lead });
  rig.server.addFault({ times: 3 });
  await rig.clock.advance(500);
  expect(rig.player.isPlaying).toBe(true);
  await rig.clock.advance(2000);
  expect([rig.player.playbackState, rig.player.currentPositionMs]).toEqual(['buffering', expect.closeTo(1000, -2.7)]);
  expect([await rig.playOut(), rig.asked.length]).toEqual([clear, 4]);
});

test('a key that the licence lacks fails where it is needed, and prepare() asks again', async () => {
  const rig = play(SERVER, { describe: lead });
  const { reply } = rig;
  rig.reply = (kids) => reply(kids.slice(0, 1));
  const { code, message } = await rig.failure();
  expect([code, message]).toEqual(['drm-key-missing', expect.stringContaining(hexId(2))]);
  expect(rig.player.currentPositionMs).toBeGreaterThan(700);
  expect(rig.events).toContainEqual(['keys-failed', hexId(2)]);
  rig.reply = reply;
  rig.player.prepare();
  expect((await rig.playOut())[1].at(-1)).toBe(clear[1].at(-1));
});

test.each([undefined, { keys: keysOf(2) }])('with %o, the error names the missing key id', async (drm) => {
  const { code, message } = await play(drm).failure();
  expect([code, message]).toEqual(['drm-key-missing', expect.stringContaining(hexId(1))]);
});

const SECRET = keyOf(1).toString('base64url');

test.each([
  ['cut JSON', `{"keys":[{"k":"${SECRET}" x`, /not a ClearKey licence/],
  ['null', 'null', /not a ClearKey licence/],
  ['a short key id', `{"keys":[{"kid":"AA","k":"${SECRET}"}]}`, /not 16 bytes/],
  ['too much', ' '.repeat(2 ** 20 + 1), /more than 1 MiB/],
])('a server that sends %s fails the item, and is not quoted', async (_, text, pattern) => {
  const rig = play(SERVER);
  rig.reply = () => text;
  const error = await rig.failure();
  expect([error.code, error.message]).toEqual(['drm-license-failed', expect.stringMatching(pattern)]);
  expect([JSON.stringify(error).includes(SECRET), rig.server.openRequestCount]).toEqual([false, 0]);
});

test('a refusal is retried once with its error, for a hook to renew a token, and keeps its status', async () => {
  const rig = play(SERVER);
  rig.server.addFault({ error: new PlaybackError('io-bad-http-status', '403', { httpStatus: 403 }), times: 9 });
  expect(await rig.failure()).toMatchObject({ code: 'drm-license-failed', httpStatus: 403 });
  expect(rig.server.requests.map(({ spec }) => spec.previousError?.httpStatus)).toEqual([undefined, 403]);
});

test('a release gives up a licence request', async () => {
  const rig = play(SERVER);
  rig.server.addFault({ error: 'stall' });
  await rig.clock.advance(500);
  expect(rig.server.openRequestCount).toBe(1);
  rig.player.release();
  await rig.clock.advance(1);
  expect([rig.server.openRequestCount, rig.clock.pendingTaskCount, rig.events.length]).toEqual([0, 0, 1]);
});

test('Widevine is named as not supported: an error alone, a warning beside clear pictures, and nothing with keys', async () => {
  const protection = { systems: [WIDEVINE] };
  const refusal = { code: 'drm-unsupported', message: expect.stringMatching(/Widevine, which is not supported/) };
  expect(await play(undefined, { protection }).failure()).toMatchObject(refusal);
  const mixed = play(undefined, { protection, only: 'audio' });
  expect(await mixed.playOut()).toEqual([clear[0], []]);
  expect(mixed.warnings).toMatchObject([refusal]);
  expect(await play({ keys: keysOf(1, 2) }, { protection }).playOut()).toEqual(clear);
});

test("an app's own manager gives the keys, and is not opened for clear media", async () => {
  const signals = [];
  const requestKeys = async () => new Map([1, 2].map((number) => [hexId(number), keyOf(number)]));
  const drmSessionManager = {
    openSession: ({ signal }) => (signals.push(signal), { canRequestKeys: () => true, requestKeys }),
  };
  await new DrmRig(FILE, undefined, { drmSessionManager }).playOut();
  expect(await play(undefined, { drmSessionManager }).playOut()).toEqual(clear);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
});
