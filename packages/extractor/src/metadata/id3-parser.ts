import type { Id3Entry, Sample } from '@exoweb/common';
import { listId3Frames, type Id3Frame } from '../id3/frames';
import { id3TagLength } from '../id3/tag-length';
import { decodeStrings, skipString } from '../id3/text';
import { artworkOf } from '../tags/artwork';
import { copyOf, damaged } from './sample-reading';

type Fields = Omit<Id3Entry, 'type' | 'id'>;

const LATIN_1: number = 0;
/** A longer text is cut here. */
const MAX_TEXT_BYTES: number = 1024 * 1024;
const LATER_IDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    TT2: 'TIT2',
    TP1: 'TPE1',
    TAL: 'TALB',
    TXX: 'TXXX',
    WXX: 'WXXX',
    COM: 'COMM',
    ULT: 'USLT',
    GEO: 'GEOB',
    PIC: 'APIC',
  }),
);

/** Gives an entry for each frame of the tags in a sample. */
export function parseId3({ data }: Pick<Sample, 'data'>): Id3Entry[] {
  const length = id3TagLength(data);
  if (!length) throw damaged('an ID3 sample does not start with a tag');
  if (length > data.length) throw damaged('an ID3 tag is cut short');
  return listId3Frames(data).map((frame) => {
    const id = LATER_IDS.get(frame.id) ?? frame.id;
    return { type: 'id3', id, ...readFields(id, frame) };
  });
}

function readFields(id: string, { content, version }: Id3Frame): Fields {
  const encoding = content[0];
  let offset = 1;
  const nextString = (stringEncoding: number | undefined): string => {
    const start = offset;
    offset = skipString(stringEncoding, content, start);
    return decode(stringEncoding, content.subarray(start, offset))[0]!;
  };
  const restAsText = (textEncoding: number | undefined): string[] => decode(textEncoding, content.subarray(offset));
  const restAsData = (): Uint8Array => copyOf(content.subarray(offset));

  if (id === 'PRIV') {
    offset = 0;
    return { description: nextString(LATIN_1), data: restAsData() };
  }
  if (id.startsWith('W') && id !== 'WXXX') return { values: decode(LATIN_1, content).slice(0, 1) };
  if (encoding === undefined || encoding > 3) return { data: copyOf(content) };
  switch (id) {
    case 'TXXX':
      return { description: nextString(encoding), values: restAsText(encoding) };
    case 'WXXX':
      return { description: nextString(encoding), values: restAsText(LATIN_1).slice(0, 1) };
    case 'COMM':
    case 'USLT': {
      const [language] = decode(LATIN_1, content.subarray(1, (offset = 4)));
      return { language, description: nextString(encoding), values: restAsText(encoding) };
    }
    case 'GEOB':
      return {
        mimeType: nextString(LATIN_1),
        fileName: nextString(encoding),
        description: nextString(encoding),
        data: restAsData(),
      };
    case 'APIC': {
      // The stated type is passed over, as it is often wrong and could name a script-bearing format.
      offset = version === 2 ? 4 : skipString(LATIN_1, content, offset);
      const pictureType = content[offset++];
      const description = nextString(encoding);
      return { pictureType, description, ...(artworkOf(content.subarray(offset)) ?? { data: restAsData() }) };
    }
    default:
      return id.startsWith('T') ? { values: restAsText(encoding) } : { data: copyOf(content) };
  }
}

/** At least one string. A terminator after the last starts no other. */
function decode(encoding: number | undefined, bytes: Uint8Array): string[] {
  const values = decodeStrings(encoding, bytes.subarray(0, MAX_TEXT_BYTES));
  while (values.length > 1 && values.at(-1) === '') values.pop();
  return values;
}
