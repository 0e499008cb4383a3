import { EbmlError } from './ebml-error';
import { describeElement, readElementHeader, type ElementHeader } from './element-header';
import { readFloat, readInt, readString, readUint } from './values';

/**
 * Looks up the children of a master element that is wholly in memory. Nothing is parsed until it is asked for, and
 * bytes are views of the input. A look-up gives the first child with the id, or `undefined` if there is none, and
 * throws an EbmlError if it meets damage on the way.
 */
export class MasterElement {
  readonly #data: Uint8Array;

  /** `data` is the element's data, without its id and size. */
  constructor(data: Uint8Array) {
    this.#data = data;
  }

  bytes(id: number): Uint8Array | undefined {
    const child = this.#find(id, 0);
    return child && this.#dataOf(child);
  }

  uint(id: number): number | undefined {
    const data = this.bytes(id);
    return data && readUint(data);
  }

  int(id: number): number | undefined {
    const data = this.bytes(id);
    return data && readInt(data);
  }

  float(id: number): number | undefined {
    const data = this.bytes(id);
    return data && readFloat(data);
  }

  string(id: number): string | undefined {
    const data = this.bytes(id);
    return data && readString(data);
  }

  master(id: number): MasterElement | undefined {
    const data = this.bytes(id);
    return data && new MasterElement(data);
  }

  /** Every child with the id, in order. */
  *masters(id: number): Generator<MasterElement, void> {
    for (let child = this.#find(id, 0); child; child = this.#find(id, endOf(child))) {
      yield new MasterElement(this.#dataOf(child));
    }
  }

  #find(id: number, from: number): ElementHeader | undefined {
    for (let offset = from; offset < this.#data.length;) {
      const child = readElementHeader(this.#data, offset, offset);
      if (!child) throw new EbmlError('invalid-nesting', 'an element header runs past the end of its parent');
      offset = endOf(child);
      if (offset > this.#data.length) {
        throw new EbmlError('invalid-nesting', `${describeElement(child.id)} runs past the end of its parent`);
      }
      if (child.id === id) return child;
    }
    return undefined;
  }

  #dataOf(child: ElementHeader): Uint8Array {
    return this.#data.subarray(child.dataPosition, endOf(child));
  }
}

function endOf({ dataPosition, size }: ElementHeader): number {
  return dataPosition + (size ?? Infinity);
}
