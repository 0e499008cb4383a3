import { defaultMetadataFormats } from '@exoweb/extractor';
import { describe, expect, test } from 'vitest';
import { bits, bytes, emsg, id3, PNG, splice, spliceTime, withCrc } from './build-metadata';

const parsers = Object.fromEntries(
  await Promise.all(defaultMetadataFormats.map(async (format) => [format.codecs[0], await format.load()])),
);
const parse = (codec, data, documentTimeUs) => parsers[codec]({ timeUs: 0, isKeyframe: true, data, documentTimeUs });
const utf16 = (text) => bytes(0xff, 0xfe, Buffer.from(text, 'utf16le'));

const TAG = id3(
  ['TPE1', 3, 'Ünï', 0, 'Two', 0],
  ['TXXX', 1, utf16('clé'), 0, 0, utf16('Ā value')],
  ['WOAR', 'https://a.example/'],
  ['WXXX', 1, utf16('shop'), 0, 0, 'https://b.example/'],
  ['COMM', 0, 'eng', 'note', 0, 'caf', 0xe9],
  ['PRIV', 'owner', 0, 0, 1, 2],
  ['GEOB', 3, 'application/json', 0, 'a.json', 0, 'scores', 0, '{}'],
  ['APIC', 0, 'image/jpeg', 0, 3, 'cover', 0, PNG],
  ['APIC', 0, 'image/svg+xml', 0, 3, 0, '<svg/>'],
  ['PCNT', 0, 0, 0, 9],
);
// Two of the standard's sample messages.
const INSERT = bytes(Buffer.from('/DAvAAAAAAAA///wFAVIAACPf+/+c2nALv4AUsz1AAAAAAAKAAhDVUVJAAABNWLbowo=', 'base64'));
const SIGNAL = bytes(
  Buffer.from('/DA0AAAAAAAA///wBQb+cr0AUAAeAhxDVUVJSAAAjn/PAAGlmbAICAAAAAAsoKGKNAIAmsnRfg==', 'base64'),
);

describe('ID3', () => {
  test('gives each kind of frame its fields', () => {
    expect(parse('id3', bytes(TAG, id3(['TIT2', 0, 'Next']))).map(({ type: _, ...fields }) => fields)).toEqual([
      { id: 'TPE1', values: ['Ünï', 'Two'] },
      { id: 'TXXX', description: 'clé', values: ['Ā value'] },
      { id: 'WOAR', values: ['https://a.example/'] },
      { id: 'WXXX', description: 'shop', values: ['https://b.example/'] },
      { id: 'COMM', language: 'eng', description: 'note', values: ['café'] },
      { id: 'PRIV', description: 'owner', data: bytes(0, 1, 2) },
      { id: 'GEOB', mimeType: 'application/json', fileName: 'a.json', description: 'scores', data: bytes('{}') },
      { id: 'APIC', mimeType: 'image/png', pictureType: 3, description: 'cover', data: PNG },
      { id: 'APIC', pictureType: 3, description: '', data: bytes('<svg/>') },
      { id: 'PCNT', data: bytes(0, 0, 0, 9) },
      { id: 'TIT2', values: ['Next'] },
    ]);
  });

  test('gives the frames of version 2.2 their later ids', () => {
    const body = bytes('TT2', 0, 0, 3, 0, 'Hi', 'PIC', 0, 0, 6 + PNG.length, 0, 'PNG', 3, 0, PNG);
    expect(parse('id3', bytes('ID3', 2, 0, 0, 0, 0, 0, body.length, body))).toMatchObject([
      { id: 'TIT2', values: ['Hi'] },
      { id: 'APIC', pictureType: 3, data: PNG },
    ]);
  });
});

describe('emsg', () => {
  test.each([0, 1])('reads version %i', (version) => {
    const boxes = bytes(
      emsg({ version, value: 'v', id: 0xf000_0001, timeMs: 7, durationMs: 1500, data: 'hi' }),
      emsg({ version, durationMs: 0xffff_ffff }),
    );
    expect(parse('emsg', boxes)).toEqual([
      { type: 'emsg', schemeIdUri: 'urn:test', value: 'v', id: 0xf000_0001, durationMs: 1500, data: bytes('hi') },
      { type: 'emsg', schemeIdUri: 'urn:test', value: '', id: 1, data: bytes() },
    ]);
  });

  test('unwraps ID3, and SCTE-35 at the time of the event', () => {
    const boxes = bytes(
      emsg({ scheme: 'https://aomedia.org/emsg/ID3', data: id3(['TIT2', 3, 'Song']) }),
      emsg({ scheme: 'urn:scte:scte35:2013:bin', data: INSERT }),
    );
    expect(parse('emsg', boxes)).toMatchObject([
      { type: 'emsg' },
      { type: 'id3', values: ['Song'] },
      { type: 'emsg' },
      { type: 'scte35', command: 'insert', timeUntilSpliceMs: 0 },
    ]);
  });
});

describe('SCTE-35', () => {
  const usOf = (ticks) => Math.round(ticks / 0.09);
  const read = (section, nowTicks = 0) => parse('scte35', section, usOf(nowTicks))[0];

  test('reads an insert', () => {
    expect(read(bytes(INSERT, 0xff, 0xff), 0x7369c02e - 4 * 90_000)).toEqual({
      type: 'scte35',
      command: 'insert',
      timeUntilSpliceMs: 4000,
      insert: {
        eventId: 0x4800008f,
        isCancelled: false,
        isOutOfNetwork: true,
        isImmediate: false,
        returnsAutomatically: true,
        breakDurationMs: expect.closeTo(60_293.567),
        programId: 0,
        availNumber: 0,
        availCount: 0,
      },
      segmentations: [],
      data: INSERT,
    });
  });

  test('reads a time signal with a segmentation descriptor', () => {
    expect(read(SIGNAL, 0x72bd0050 + 90)).toMatchObject({
      command: 'time-signal',
      timeUntilSpliceMs: -1,
      segmentations: [
        {
          eventId: 0x4800008e,
          typeId: 0x34,
          durationMs: 307_000,
          upid: { type: 8, data: bytes(0, 0, 0, 0, 0x2c, 0xa0, 0xa1, 0x8a) },
          segmentNumber: 2,
          segmentCount: 0,
        },
      ],
    });
  });

  test.each([
    ['an adjustment', 90_000, 180_000, 90_000, 2000],
    ['an adjustment that wraps', 2 ** 33 - 90_000, 270_000, 90_000, 1000],
    ['a splice after the wrap', 90_000, 0, 2 ** 33 - 90_000, 2000],
    ['a late notice of one before it', 2 ** 33 - 90_000, 0, 90_000, -2000],
    ['a clock that has been unwrapped', 180_000, 0, 2 * 2 ** 33 + 90_000, 1000],
  ])('times %s', (_, time, adjustment, now, expectedMs) => {
    expect(read(splice(6, spliceTime(time), { adjustment }), now).timeUntilSpliceMs).toBe(expectedMs);
  });

  test('reads cancelled, immediate and per-track inserts, also with no stated length', () => {
    const insert = (...rest) => read(splice(5, bytes(bits([32, 9]), ...rest), { length: 0xfff }));
    expect(insert(0xff)).toMatchObject({ insert: { eventId: 9, isCancelled: true }, timeUntilSpliceMs: undefined });
    expect(insert(0x7f, 0x5f, 0, 7, 1, 2)).toMatchObject({
      timeUntilSpliceMs: 0,
      insert: { isImmediate: true, isOutOfNetwork: false, programId: 7, availNumber: 1, availCount: 2 },
    });
    expect(insert(0x7f, 0x8f, 2, 1, spliceTime(900), 2, spliceTime(1800), 0, 7, 0, 0)).toMatchObject({
      timeUntilSpliceMs: 10,
      insert: { programId: 7 },
    });
  });

  test('does not read into an encrypted section, or one that fails its checksum', () => {
    const data = splice(6, spliceTime(900), { isEncrypted: true });
    expect(read(data)).toEqual({ type: 'scte35', command: 'encrypted', segmentations: [], data });
    expect(() => read(INSERT.with(20, 0))).toThrow(/^metadata-malformed: .*checksum/);
  });
});

test.each([
  [`StreamTitle='A - B';StreamUrl='https://a.example/?a=1;b=2';`, 'A - B', 'https://a.example/?a=1;b=2'],
  [`StreamTitle='Guns N' Roses; "Live"'; '77';StreamUrl='';`, `Guns N' Roses; "Live"'; '77`, ''],
  [`StreamTitle='Rockin'';adw_ad='true';`, `Rockin'`, undefined],
  [`streamtitle='No semicolon'`, 'No semicolon', undefined],
  [`StreamTitle='Björk ♪';`, 'Björk ♪', undefined],
  [Buffer.from(`StreamTitle='Björk';`, 'latin1'), 'Björk', undefined],
  [`StreamTitle='';`, '', undefined],
])('reads the ICY block %s', (block, title, url) => {
  expect(parse('icy', bytes(block, 0, 0, 0))).toMatchObject([{ type: 'icy', title, url }]);
});

test.each([
  ['id3', TAG],
  ['emsg', bytes(emsg({ version: 0, scheme: 'https://aomedia.org/emsg/ID3', data: TAG }), emsg({ data: 'x' }))],
  ['scte35', INSERT],
  ['scte35', SIGNAL],
  ['icy', bytes(`StreamTitle='A';StreamUrl='b';`)],
])('a damaged %s sample gives entries that own their bytes, or a coded error', (codec, original) => {
  let seed = 1;
  const random = (limit) => (seed = (seed * 48_271) % 0x7fff_ffff) % limit;
  const faults = [];
  for (let round = 0; round < 300; round++) {
    let data = original.slice(0, round % 5 ? undefined : random(original.length));
    for (let i = 0; i <= round % 3; i++) data[random(original.length)] = [0, 0xff, random(256)][random(3)];
    // With its checksum put right, the damage gets through to the fields.
    if (codec === 'scte35') data = withCrc(data.subarray(0, -4));
    try {
      faults.push(...parse(codec, data).filter((entry) => entry.data?.buffer === data.buffer));
    } catch (error) {
      if (error.code !== 'metadata-malformed') faults.push(error);
    }
  }
  expect(faults).toEqual([]);
});
