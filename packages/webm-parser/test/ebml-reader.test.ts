import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EbmlError, EbmlReader, MatroskaId as Id } from '../src/index';
import { claiming, concat, element, unsized } from './build-ebml';

const NAMES = new Map(Object.entries(Id).map(([name, id]) => [id, name]));
const ACTIONS = { Segment: 'enter', Cluster: 'enter', Timestamp: 'read', SimpleBlock: 'read' };

function recorder({ actions = ACTIONS, recoverAt, onData, ...options } = {}) {
  const events = [];
  const headers = [];
  const reader = new EbmlReader(
    {
      start(header) {
        headers.push(header);
        events.push(`<${NAMES.get(header.id)}`);
        return actions[NAMES.get(header.id)] ?? 'skip';
      },
      data(_, data) {
        events.push(`=${data.join()}`);
        onData?.(data, reader);
      },
      leave: ({ id }) => void events.push(`${NAMES.get(id)}>`),
      recover(error, position) {
        events.push(`!${error.code}@${position}`);
        return recoverAt;
      },
    },
    options,
  );
  return { reader, events, headers };
}

function read(bytes, options, chunkSizes = [Infinity]) {
  const { reader, events } = recorder(options);
  for (let offset = 0, i = 0; offset < bytes.length; offset = reader.position) {
    reader.push(bytes.subarray(offset, offset + chunkSizes[i++ % chunkSizes.length]));
  }
  reader.end();
  return events.join(' ');
}

function codeOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof EbmlError) return error.code;
    throw error;
  }
  return undefined;
}

const cluster = (make, time) => make(Id.Cluster, element(Id.Timestamp, [time]), element(Id.SimpleBlock, [7, 8]));
const events = (time) => `<Cluster <Timestamp =${time} <SimpleBlock =7,8 Cluster>`;
const SIZED = element(Id.Segment, element(Id.Void, new Uint8Array(200)), cluster(element, 1), cluster(element, 2));
const UNSIZED = unsized(Id.Segment, cluster(unsized, 1), cluster(unsized, 2), element(Id.Cues), cluster(element, 3));

test('enters, reads and skips as the handler says', () => {
  expect(read(SIZED)).toBe(`<Segment <Void ${events(1)} ${events(2)} Segment>`);
});

test('reads an empty element, even at the very end', () => {
  expect(read(element(Id.Cluster, element(Id.Timestamp)))).toBe('<Cluster <Timestamp = Cluster>');
});

test('gives data as a view of the chunk that holds it, even if the header was cut', () => {
  const bytes = element(Id.SimpleBlock, new Uint8Array(300));
  const buffers = [];
  const { reader } = recorder({ onData: (data) => buffers.push(data.buffer) });
  reader.push(bytes.subarray(0, 3));
  reader.push(bytes.subarray(3));
  expect(buffers.map((buffer) => buffer === bytes.buffer)).toEqual([true]);
});

describe('an element of unknown size', () => {
  test('ends at a sibling, or at the end of the input', () => {
    expect(read(UNSIZED)).toBe(`<Segment ${events(1)} ${events(2)} <Cues ${events(3)} Segment>`);
  });

  test('ends with its parent', () => {
    const bytes = concat(element(Id.Segment, cluster(unsized, 1)), element(Id.Void));
    expect(read(bytes)).toBe(`<Segment ${events(1)} Segment> <Void`);
  });

  test('can be skipped', () => {
    expect(read(UNSIZED, { actions: { Segment: 'enter' } })).toBe('<Segment <Cluster <Cluster <Cues <Cluster Segment>');
  });
});

describe('moving about', () => {
  test('a skipped element of any size can be jumped over', () => {
    const { reader, events: seen } = recorder();
    reader.push(claiming(Id.Void, 2 ** 40, [0, 0]));
    expect(reader.skippableBytes).toBe(2 ** 40 - 2);
    reader.jump();
    expect(reader.position).toBe(9 + 2 ** 40);
    reader.push(cluster(element, 1));
    expect(seen.join(' ')).toBe(`<Void ${events(1)}`);
  });

  test('restart drops partial data, and the ancestors still end in their place', () => {
    const { reader, events: seen, headers } = recorder();
    const position = SIZED.length - cluster(element, 2).length;
    reader.push(SIZED.subarray(0, position - 1));
    seen.length = 0;
    reader.restart(position, [headers[0]]);
    reader.push(SIZED.subarray(position));
    expect(seen.join(' ')).toBe(`${events(2)} Segment>`);
  });

  test('stop in a handler abandons the rest of the chunk', () => {
    const { reader, events: seen } = recorder({ onData: (_, self) => self.stop() });
    reader.push(SIZED);
    reader.push(SIZED);
    expect(seen.at(-1)).toBe('=1');
  });
});

describe('bad input', () => {
  test.each([
    ['invalid-header', [0, 0x81]],
    ['invalid-header', [0xec, 0]],
    ['invalid-header', unsized(Id.Void)],
    ['invalid-nesting', element(Id.Cluster, claiming(Id.SimpleBlock, 50))],
    ['invalid-nesting', element(Id.Segment, element(Id.Cluster, element(Id.Cluster)))],
    ['too-large', claiming(Id.SimpleBlock, 2 ** 26 + 1)],
    ['too-large', unsized(Id.SimpleBlock)],
    ['truncated', SIZED.subarray(0, -1)],
    ['truncated', SIZED.subarray(0, -cluster(element, 2).length)],
    ['truncated', concat(UNSIZED, [0x1f, 0x43])],
  ])('is %s (%#)', (code, bytes) => {
    expect(codeOf(() => read(Uint8Array.from(bytes)))).toBe(code);
  });

  test('nesting is limited', () => {
    const nested = element(Id.SimpleTag, element(Id.SimpleTag, element(Id.SimpleTag)));
    expect(codeOf(() => read(nested, { actions: { SimpleTag: 'enter' }, maxDepth: 3 }))).toBeUndefined();
    expect(codeOf(() => read(nested, { actions: { SimpleTag: 'enter' }, maxDepth: 2 }))).toBe('too-deep');
  });

  test('recovery finds the next Cluster, and not a chance match of its id', () => {
    const junk = [0, 0x1f, 0x43, 0xb6, 0x75, 0x81, 0x99, 0x1f];
    const bytes = unsized(Id.Segment, cluster(unsized, 1), junk, cluster(unsized, 2));
    expect(read(bytes, { recoverAt: Id.Cluster })).toBe(
      `<Segment <Cluster <Timestamp =1 <SimpleBlock =7,8 !invalid-header@17 Cluster> ${events(2)} Segment>`,
    );
  });

  test('damaged or not, the outcome does not depend on where the bytes are cut', () => {
    const outcome = (bytes, sizes) => {
      let seen;
      return codeOf(() => (seen = read(bytes, { recoverAt: Id.Cluster }, sizes))) ?? seen;
    };
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
    const chunkSizes = fc.array(fc.integer({ min: 1, max: 24 }), { minLength: 1 });
    const property = fc.property(fc.constantFrom(SIZED, UNSIZED), edits, chunkSizes, (original, changes, sizes) => {
      const bytes = original.slice();
      for (const [at, value] of changes) bytes[bytes.length - 1 - (at % Math.min(bytes.length, 48))] = value;
      expect(outcome(bytes, sizes)).toBe(outcome(bytes));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
