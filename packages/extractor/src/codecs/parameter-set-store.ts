import { malformed } from '../io/malformed';

const MAX_SET_BYTES: number = 16 * 1024;
/** Far more than real streams have in all. Without it, tiny keyframes could each be made very large. */
const MAX_REPEATED_BYTES: number = 4096;

/** The latest in-band parameter sets of one kind, by id. */
export class ParameterSetStore<T extends { readonly id: number }> {
  /** Whether a set has come since this was last cleared. */
  isFresh: boolean = false;
  readonly #sets: Map<number, { readonly unit: Uint8Array; readonly parsed: T }> = new Map();
  readonly #maxId: number;
  readonly #parse: (unit: Uint8Array) => T;

  constructor(maxId: number, parse: (unit: Uint8Array) => T) {
    this.#maxId = maxId;
    this.#parse = parse;
  }

  get units(): Uint8Array[] {
    return Array.from(this.#sets.values(), ({ unit }) => unit);
  }

  get(id: number): T | undefined {
    return this.#sets.get(id)?.parsed;
  }

  /** Keeps a copy of `unit`. One that is a repeat is not parsed again. Throws `container-malformed` on damage. */
  add(unit: Uint8Array): void {
    const isSame = (known: Uint8Array): boolean =>
      known.length === unit.length && known.every((byte, i) => byte === unit[i]);
    if (!this.units.some(isSame)) {
      if (unit.length > MAX_SET_BYTES) throw malformed('a parameter set is too long');
      const parsed = this.#parse(unit);
      if (parsed.id > this.#maxId) throw malformed('a parameter set has an id out of range');
      this.#sets.set(parsed.id, { unit: new Uint8Array(unit), parsed });
    }
    this.isFresh = true;
  }
}

/** All the stored sets, unless some of each kind have just come. */
export function listMissingSets(stores: readonly Pick<ParameterSetStore<never>, 'isFresh' | 'units'>[]): Uint8Array[] {
  if (stores.every(({ isFresh }) => isFresh)) return [];
  const all = stores.flatMap(({ units }) => units);
  return all.reduce((size, { length }) => size + length, 0) <= MAX_REPEATED_BYTES ? all : [];
}
