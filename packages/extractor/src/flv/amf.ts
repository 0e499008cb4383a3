import { ByteReader } from '../io/byte-reader';
import { malformed } from '../io/malformed';

/** An AMF0 value. Objects are maps, so that no key from the media can reach a prototype. */
export type AmfValue = number | boolean | string | undefined | readonly AmfValue[] | ReadonlyMap<string, AmfValue>;

const MAX_DEPTH: number = 16;
/** An index of a keyframe a second takes this many in five days. */
const MAX_VALUES: number = 1_000_000;
const OBJECT_END: number = 9;

/** Reads AMF0 values in order. Damage, or passing a limit, throws `container-malformed`. */
export class AmfReader {
  readonly #reader: ByteReader;
  readonly #text: InstanceType<typeof TextDecoder> = new TextDecoder();
  #count: number = 0;

  constructor(bytes: Uint8Array) {
    this.#reader = new ByteReader(bytes, 'the FLV script data');
  }

  /** If the value is an object, its properties go into `properties` as they are read, and so outlast damage. */
  read(properties?: Map<string, AmfValue>, depth: number = 0): AmfValue {
    if (depth > MAX_DEPTH || ++this.#count > MAX_VALUES)
      throw malformed('the FLV script data is too deep or too large');
    const reader = this.#reader;
    const marker = reader.uint8();
    switch (marker) {
      case 0:
        return reader.float64();
      case 1:
        return reader.uint8() !== 0;
      case 2:
        return this.#readText(reader.uint16());
      case 3:
        return this.#readObject(properties, depth);
      case 5: // null
      case 6: // undefined
        return undefined;
      case 7: // reference
        return void reader.skip(2);
      case 8: // An object, after a count that is often wrong.
        reader.skip(4);
        return this.#readObject(properties, depth);
      case 10: {
        const values: AmfValue[] = [];
        for (let left = reader.uint32(); left > 0; left--) values.push(this.read(undefined, depth + 1));
        return values;
      }
      case 11: // date
        return void reader.skip(10);
      case 12:
        return this.#readText(reader.uint32());
      default:
        throw malformed(`the FLV script data has a value of unknown type ${marker}`);
    }
  }

  #readObject(properties: Map<string, AmfValue> = new Map(), depth: number): AmfValue {
    const reader = this.#reader;
    while (reader.bytesLeft > 0) {
      const key = this.#readText(reader.uint16());
      if (key === '') {
        if (reader.uint8() === OBJECT_END) break;
        reader.position--;
      }
      properties.set(key, this.read(undefined, depth + 1));
    }
    return properties;
  }

  #readText(size: number): string {
    return this.#text.decode(this.#reader.bytes(size));
  }
}
