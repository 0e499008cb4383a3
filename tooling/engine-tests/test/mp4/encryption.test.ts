import { createDecipheriv } from 'node:crypto';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import {
  BASE_IS_MOOF,
  box,
  file,
  fragment,
  FTYP,
  fullBox,
  MEDIA_START,
  moov,
  table,
  text,
  traf,
  trak,
  trex,
  trun,
  u16,
  u32,
  u8,
  uuid,
  videoEntry,
  zeros,
} from './build-mp4';

const filled = (count, byte) => new Uint8Array(count).fill(byte);
const keyInfo = (id, { ivSize = 8, isOn = 1, pattern = 0, iv } = {}) => [
  u8(0, pattern, isOn, ivSize),
  filled(16, id),
  iv && [u8(iv.length), iv],
];
const tenc = (...args) => fullBox('tenc', 1, 0, keyInfo(...args));
const encv = (scheme, key) =>
  videoEntry(
    'encv',
    64,
    box('sinf', box('frma', text('vp08')), fullBox('schm', 0, 0, text(scheme), u32(0)), box('schi', key)),
  );
const head = (entries, ...boxes) => [
  FTYP,
  moov(trak({ entries }), box('mvex', trex(1, { duration: 100, size: 20 })), boxes),
];
const samplesWith = (count, ...boxes) =>
  fragment(20 * count, (offset) => traf(1, BASE_IS_MOOF, [], trun(1, count, offset), boxes));
const senc = (flags, ...entries) => fullBox('senc', 0, flags, u32(entries.length), entries);
const pssh = (system, data) => fullBox('pssh', 0, 0, filled(16, system), u32(1), u8(data));
const trackOf = async (...parts) => (await extractAll(file(parts), { chunkSizes: [7] })).tracks[0];
const encryptionOf = async (...parts) => (await trackOf(parts)).samples.map(({ encryption }) => encryption);
const whole = (id, iv) => ({ keyId: filled(16, id), iv: filled(8, iv) });
const CENC = encv('cenc', tenc(1));

function decrypt({ data, encryption }) {
  const { iv, subsamples = [{ clearBytes: 0, encryptedBytes: data.length }] } = encryption;
  const cipher = createDecipheriv('aes-128-ctr', filled(16, 0x11), Buffer.concat([iv], 16));
  const clear = Buffer.from(data);
  let at = 0;
  for (const { clearBytes, encryptedBytes } of subsamples) {
    at += clearBytes;
    at += cipher.update(data.subarray(at, at + encryptedBytes)).copy(clear, at);
  }
  return clear.toString('hex');
}

test.each(['senc', 'saio'])("ffmpeg's samples decrypt to the original's, by %s", async (source) => {
  const bytes = Buffer.from(readFixture('mp4/encrypted-copy.mp4'));
  for (let at; source === 'saio' && (at = bytes.indexOf('senc')) >= 0;) bytes.write('free', at);
  const { tracks } = await extractAll(new Uint8Array(bytes), { chunkSizes: [500] });
  const original = await extractAll(readFixture('mp4/quicktime.mov'));
  const hexOf = ({ samples }) => samples.map(({ data }) => Buffer.from(data).toString('hex'));
  expect(tracks.map(({ samples }) => samples.map(decrypt))).toEqual(original.tracks.map(hexOf));
  expect(hexOf(tracks[0])[0]).not.toBe(hexOf(original.tracks[0])[0]);
  expect(tracks[1].samples[0].encryption.keyId).toEqual(filled(16, 0x22));
});

test('a seek, forward or back, gives each sample its own IV', async () => {
  const extraction = await Extraction.open(readFixture('mp4/encrypted-copy.mp4'));
  const { samples } = extraction.read().tracks[1];
  extraction.seek(600_000);
  const later = extraction.read().tracks[1].samples;
  expect(later.length).toBeLessThan(samples.length);
  expect(later).toEqual(samples.slice(-later.length));
});

test('cbcs has a constant IV and a pattern, with subsamples or with no data at all', async () => {
  const iv = filled(16, 9);
  const common = { keyId: filled(16, 1), iv, pattern: { encryptedBlocks: 1, clearBlocks: 9 } };
  const entry = encv('cbcs', tenc(1, { ivSize: 0, pattern: 0x19, iv }));
  expect(await encryptionOf(head([entry]), samplesWith(1, senc(2, [u16(1, 4), u32(16)])), samplesWith(1))).toEqual([
    { ...common, subsamples: [{ clearBytes: 4, encryptedBytes: 16 }] },
    common,
  ]);
});

const groups = (version, runs, ...keys) => [
  fullBox('sbgp', 0, 0, text('seig'), u32(runs.length, ...runs.flat())),
  fullBox('sgpd', version, 0, text('seig'), u32(20, ...(version === 2 ? [1] : []), keys.length), keys),
];
const rotating = file(
  head([CENC], pssh(0xa, 1), pssh(0xb, 1)),
  samplesWith(
    3,
    groups(
      1,
      [
        [1, 0x1_0001],
        [1, 0x1_0002],
      ],
      keyInfo(0, { isOn: 0, ivSize: 0 }),
      keyInfo(2),
    ),
    senc(0, [], filled(8, 5), filled(8, 6)),
  ),
  [7, 8].map((iv) =>
    fragment(20, (offset) => [
      traf(1, 0, [], trun(1, 1, offset), groups(2, [], keyInfo(3)), senc(0, filled(8, iv))),
      pssh(0xb, 2),
    ]),
  ),
);

test('groups give a clear lead and rotate keys, and a new pssh box changes the format once', async () => {
  const { format, formatChanges, samples } = await trackOf(rotating);
  expect(samples.map(({ encryption }) => encryption)).toEqual([
    undefined,
    whole(2, 5),
    whole(1, 6),
    whole(3, 7),
    whole(3, 8),
  ]);
  const system = (id, data) => ({ systemId: `0${id.toString(16)}`.repeat(16), data: file(pssh(id, data)) });
  expect(format.protection.systems).toEqual([system(0xa, 1), system(0xb, 1)]);
  expect(formatChanges).toMatchObject([
    { sampleIndex: 3, format: { protection: { systems: [system(0xb, 2), system(0xa, 1)] } } },
  ]);
});

describe('rotating keys', () => {
  for (const { name, run } of extractorContract(rotating)) test(name, run);
});

test('a clear lead may have its own description', async () => {
  const lead = fragment(20, (offset) => traf(1, 0x2, [2], trun(1, 1, offset)));
  expect(await encryptionOf(head([CENC, videoEntry()]), lead, samplesWith(1, senc(0, filled(8, 5))))).toEqual([
    undefined,
    whole(1, 5),
  ]);
});

test('PIFF is read as cenc', async () => {
  const entry = encv('piff', uuid('8974dbce7be74c5184f97148f9882554', u32(0), keyInfo(1)));
  const piffSenc = (...parts) => uuid('a2394f525a9b4f14a2446c427c648df4', parts);
  const { format, samples } = await trackOf(
    head([entry], uuid('d08a4f1810f34a82b6c832d8aba183d3', pssh(0xa, 1).subarray(8))),
    samplesWith(1, piffSenc(u32(0, 1), filled(8, 5))),
    samplesWith(1, piffSenc(u32(1), keyInfo(2), u32(1), filled(8, 6))),
  );
  expect(format.protection).toMatchObject({ scheme: 'cenc', systems: [{ data: file(pssh(0xa, 1)) }] });
  expect(samples.map(({ encryption }) => encryption)).toEqual([whole(1, 5), whole(2, 6)]);
});

test('IVs may lie among the media, for each run or each chunk', async () => {
  const media = [filled(8, 5), zeros(20), filled(8, 6), filled(8, 7), zeros(40)];
  const locate = (at) => [fullBox('saiz', 0, 1, text('cenc'), u32(0), u8(8), u32(3)), table('saio', [at, at + 28])];
  const expected = [whole(1, 5), whole(1, 6), whole(1, 7)];
  const runs = fragment(media, (at) => traf(1, 0, [], trun(1, 1, at + 8), trun(1, 2, at + 44), locate(at)));
  expect(await encryptionOf(head([CENC]), runs)).toEqual(expected);
  const tables = [
    table('stts', [[3, 100]]),
    table('stsc', [
      [1, 1, 1],
      [2, 2, 1],
    ]),
    fullBox('stsz', 0, 0, u32(20, 3)),
    table('stco', [MEDIA_START + 8, MEDIA_START + 44]),
    locate(MEDIA_START),
  ];
  expect(await encryptionOf(FTYP, box('mdat', media), moov(trak({ entries: [CENC], tables })))).toEqual(expected);
});

test.each([
  ['longer than the sample', senc(2, [filled(8, 1), u16(1, 4), u32(17)])],
  ['encryption data is too short', senc(0, filled(7, 1))],
  ['key that is not described', groups(1, [[1, 0x1_0002]], keyInfo(2))],
  ['not of 8 or 16 bytes', groups(1, [], keyInfo(2, { ivSize: 5 }))],
])('damage: %s', async (problem, boxes) => {
  const error = { code: 'container-malformed', message: expect.stringContaining(problem) };
  await expect(trackOf(head([CENC]), samplesWith(1, boxes))).rejects.toMatchObject(error);
});
