import { defaultSubtitleFormats } from '@exoweb/extractor';
import { cea608, cea708 } from '@exoweb/fixtures';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

/** Returns a function that takes one sample's triplets, and gives the cues that replace the last, if they change. */
async function open(codec, captionChannel = 1) {
  const create = await defaultSubtitleFormats.find(({ codecs }) => codecs.includes(codec))!.load();
  const parser = create({ type: 'text', codec, captionChannel }, () => {});
  return (triplets) => parser.parse({ timeUs: 0, isKeyframe: true, data: Uint8Array.from(triplets.flat()) })[0]?.cues;
}

const textsOf = (cues) => cues?.map(({ text }) => text);

describe('CEA-608', () => {
  const [POP_ON, ROLL_UP_2, ROLL_UP_3, PAINT_ON, TEXT_MODE] = [0x1420, 0x1425, 0x1426, 0x1429, 0x142a];
  const [BACKSPACE, DELETE_TO_END, ERASE, RETURN, ERASE_HIDDEN, FLIP] = [
    0x1421, 0x1424, 0x142c, 0x142d, 0x142e, 0x142f,
  ];
  const [ROW_1, ROW_14, ROW_15] = [0x1140, 0x1440, 0x1460];
  const indent = (row, columns) => row + 0x10 + columns / 2;

  test('a pop-on caption shows when it is flipped, and goes when it is erased', async () => {
    const feed = await open('cea-608');
    expect(feed(cea608([POP_ON, 'lost', ERASE_HIDDEN, ROW_14, 'Two', indent(ROW_15, 4), 'lines']))).toBeUndefined();
    expect(feed(cea608([FLIP]))).toEqual([
      {
        text: 'Two\n    lines',
        line: { value: expect.closeTo(0.9), unit: 'fraction' },
        lineAnchor: 'end',
        position: 0.1,
        positionAnchor: 'start',
        textAlign: 'left',
      },
    ]);
    expect(feed(cea608([POP_ON, ROW_1, 'next']))).toBeUndefined();
    expect(feed(cea608([ERASE]))).toEqual([]);
  });

  test('rows that are apart are cues of their own, and what looks centred is centred', async () => {
    const feed = await open('cea-608');
    const cues = feed(cea608([POP_ON, indent(ROW_1, 12), 0x1722, 'Top!', indent(ROW_15, 24), 'right', FLIP]));
    expect(cues).toMatchObject([
      { text: 'Top!', line: { value: 0.1 }, lineAnchor: 'start', position: 0.5, textAlign: 'center' },
      { text: 'right', position: expect.closeTo(0.7), textAlign: 'left' },
    ]);
  });

  test('roll-up keeps as many rows as it is told, and moves with its base row', async () => {
    const feed = await open('cea-608');
    expect(textsOf(feed(cea608([ROLL_UP_3, 'a', RETURN, 'b', RETURN, 'c', RETURN, 'd'])))).toEqual(['b\nc\nd']);
    expect(textsOf(feed(cea608([ROLL_UP_2])))).toEqual(['c\nd']);
    expect(feed(cea608([ROW_1]))).toMatchObject([{ text: 'c\nd', line: { value: 0.1 } }]);
  });

  test('paint-on edits the screen, and the last column takes what overflows', async () => {
    const feed = await open('cea-608');
    expect(textsOf(feed(cea608([PAINT_ON, ROW_15, 'abcdefg', BACKSPACE])))).toEqual(['abcdef']);
    expect(textsOf(feed(cea608([indent(ROW_15, 4), DELETE_TO_END])))).toEqual(['abcd']);
    expect(textsOf(feed(cea608([ERASE, indent(ROW_15, 28), '123456'])))).toEqual(['1236']);
  });

  test('all three character sets are read, and a character with bad parity is a block', async () => {
    const feed = await open('cea-608');
    const triplets = cea608([PAINT_ON, 'ni~o ', 0x1137, 'U', 0x1224, 's', 0x1334]);
    expect(textsOf(feed([...triplets, [0xfc, 0x41, 0x80]]))).toEqual(['niño ♪Üß█']);
  });

  test('address and mid-row codes set colour, italics and underline', async () => {
    const feed = await open('cea-608');
    expect(feed(cea608([PAINT_ON, ROW_15 + 8, 'red', 0x112f, 'it', 0x1120, 'plain']))).toMatchObject([
      {
        text: 'red it plain',
        spans: [
          { start: 0, end: 3, color: '#ff0000' },
          { start: 4, end: 6, color: '#ff0000', isItalic: true, isUnderlined: true },
        ],
      },
    ]);
  });

  test('each channel takes only its own captions, and no text service or extended data', async () => {
    const triplets = [
      ...cea608([PAINT_ON, 'one', PAINT_ON + 0x800, 'two', TEXT_MODE, 'news']),
      ...cea608([0x1529, 'three', '\x01\x03', 'title', '\x0f\x1d', 0x1d29, 'four'], 2),
    ];
    const texts = await Promise.all([1, 2, 3, 4].map(async (cc) => textsOf((await open('cea-608', cc))(triplets))));
    expect(texts).toEqual([['one'], ['two'], ['three'], ['four']]);
  });

  test('half a caption, as after a seek, is not shown', async () => {
    expect((await open('cea-608'))(cea608([ROW_15, 'tail', FLIP]))).toBeUndefined();
  });
});

describe('CEA-708', () => {
  /** Two rows, anchored by the middle of its bottom edge at the middle of the grid's last line. */
  const define = (id, flags = 0x20) => [0x98 + id, flags, 0x80 | 99, 50, 0x71, 31, 0x09];
  const [CLEAR, DISPLAY, HIDE, TOGGLE, DELETE] = [0x88, 0x89, 0x8a, 0x8b, 0x8c];

  test('a window is filled while hidden, then shown, hidden, toggled and deleted', async () => {
    const feed = await open('cea-708');
    expect(feed(cea708({ 1: [...define(1, 2), 'Olé', 0x0d, 0x7f, 0x10, 0x25] }))).toBeUndefined();
    expect(feed(cea708({ 1: [DISPLAY, 2] }))).toEqual([
      {
        text: 'Olé\n♪…',
        line: { value: expect.closeTo(0.95), unit: 'fraction' },
        lineAnchor: 'end',
        position: expect.closeTo(0.5, 1),
        positionAnchor: 'middle',
        textAlign: 'left',
        zIndex: 5,
      },
    ]);
    const counts = [HIDE, TOGGLE, DELETE].map((command) => feed(cea708({ 1: [command, 2] }))!.length);
    expect(counts).toEqual([0, 1, 0]);
  });

  test('text scrolls, survives the window being defined again, and can be cleared', async () => {
    const feed = await open('cea-708');
    expect(textsOf(feed(cea708({ 1: [...define(0), 'a\rb\rcx', 0x08] })))).toEqual(['b\nc']);
    expect(textsOf(feed(cea708({ 1: [...define(0), 'd'] })))).toEqual(['b\ncd']);
    expect(feed(cea708({ 1: [CLEAR, 1] }))).toEqual([]);
  });

  test('the pen and the window have styles', async () => {
    const feed = await open('cea-708');
    const styles = [0x97, 0x83, 0, 2, 0, 'a', 0x90, 2, 0x80, 0x91, 0x28, 0, 0, 'b'];
    expect(feed(cea708({ 1: [...define(0), ...styles] }))).toMatchObject([
      {
        text: 'ab',
        textAlign: 'center',
        windowColor: '#0000ff80',
        spans: [{ start: 1, end: 2, color: '#ffff00', isItalic: true, fontSize: { value: 1.25, unit: 'em' } }],
      },
    ]);
  });

  test('a service takes only its blocks, from a packet that spans samples, and passes over reserved codes', async () => {
    const feed = await open('cea-708', 12);
    const triplets = cea708({ 1: [...define(0), 'no'], 12: [...define(0), 'y', 0x19, 65, 65, 0x10, 0x08, 65, 'es'] });
    expect(feed(triplets.slice(0, 4))).toBeUndefined();
    expect(textsOf(feed(triplets.slice(4)))).toEqual(['yes']);
  });
});

test.each([
  [
    'cea-608',
    fc
      .array(
        fc.oneof(fc.integer({ min: 0x1020, max: 0x177f }), fc.integer({ min: 0x1420, max: 0x142f }), fc.string()),
        { size: 'medium' },
      )
      .map((parts) => cea608(parts)),
  ],
  [
    'cea-708',
    fc
      .array(fc.oneof(fc.nat(255), fc.integer({ min: 0x80, max: 0x9f })), { maxLength: 31, size: 'max' })
      .map((bytes) => cea708({ 1: bytes })),
  ],
])('%s turns any commands into cues that are whole and on the picture', async (codec, samples) => {
  const feed = await open(codec);
  const cues = fc.sample(samples, { seed: 1, numRuns: 600 }).flatMap((triplets) => feed(triplets) ?? []);
  expect(cues.length).toBeGreaterThan(30);
  const isSound = ({ text, spans = [], line, position }) =>
    text.length > 0 &&
    text.length <= 16 * 65 &&
    spans.every(({ start, end }, i) => start < end && end <= text.length && start >= (spans[i - 1]?.end ?? 0)) &&
    [line.value, position].every((value) => value > 0 && value < 1);
  expect(cues.filter((cue) => !isSound(cue))).toEqual([]);
});
