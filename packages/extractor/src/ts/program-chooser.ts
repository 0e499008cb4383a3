import { PACKET_BYTES } from './packet-layout';
import { readProgramList, readProgramMap, type ProgramAddress, type ProgramMap } from './program-tables';
import { SectionReader } from './sections';
import { isPlayable } from './stream-types';

/** A packet that came before a program was chosen. */
export interface EarlyPacket {
  readonly view: DataView;
  readonly offset: number;
  readonly position: number;
}

/** The program to read. */
export interface ChosenProgram {
  readonly mapPid: number;
  readonly map: ProgramMap;
}

/** Tables repeat at least twice a second, so this covers the wait for them at 60 Mbit/s. */
const MAX_EARLY_PACKETS: number = Math.floor((4 * 1024 * 1024) / PACKET_BYTES);
/** Once one map has come this often, a program that has not shown itself is not in the stream. */
const PATIENCE: number = 5;
const MAX_PROGRAMS: number = 256;

interface Candidate extends ProgramAddress {
  map?: ProgramMap;
  mapCount: number;
}

/**
 * Picks the first program that has sound or picture. A recording of one channel often keeps the tables of its whole
 * multiplex, so a program counts only if its packets are there, and are not scrambled.
 */
export class ProgramChooser {
  /** The latest packets, to be read once it is known what they are. */
  readonly packets: EarlyPacket[] = [];
  readonly #candidates: Candidate[] = [];
  readonly #tables: Map<number, SectionReader> = new Map();
  readonly #clearPids: Set<number> = new Set();
  #hasNews: boolean = false;
  #isOutOfPatience: boolean = false;

  constructor() {
    this.#tables.set(0, new SectionReader((section) => this.#onList(section)));
  }

  /** Takes a packet, whose payload starts at `start`. Returns the program, once it is clear which. */
  add(packet: EarlyPacket, start: number): ChosenProgram | undefined {
    const { view, offset } = packet;
    const header = view.getInt32(offset);
    const pid = (header >> 8) & 0x1fff;
    if (this.packets.push(packet) > MAX_EARLY_PACKETS) {
      this.packets.splice(0, MAX_EARLY_PACKETS >> 2);
      this.#isOutOfPatience = this.#hasNews = true;
    }
    if ((header & 0xc0) === 0 && !this.#clearPids.has(pid)) {
      this.#clearPids.add(pid);
      this.#hasNews = true;
    }
    this.#tables.get(pid)?.payload(view, start, offset + PACKET_BYTES, (header & 0x40_0000) !== 0);
    if (!this.#hasNews) return undefined;
    this.#hasNews = false;
    if (this.#isOutOfPatience) return this.settle();
    const [first, second] = this.#candidates.filter((candidate) => !candidate.map || hasMedia(candidate));
    return first?.map && (!second || this.#isPresent(first)) ? { mapPid: first.mapPid, map: first.map } : undefined;
  }

  /** The best program so far, if any has a map. */
  settle(): ChosenProgram | undefined {
    const all = this.#candidates;
    const best = all.find((one) => this.#isPresent(one)) ?? all.find(hasMedia) ?? all.find(({ map }) => map);
    return best?.map && { mapPid: best.mapPid, map: best.map };
  }

  #isPresent({ map }: Candidate): boolean {
    return map?.entries.some((entry) => isPlayable(entry) && this.#clearPids.has(entry.pid)) ?? false;
  }

  #onList(section: Uint8Array): void {
    for (const address of readProgramList(section) ?? []) {
      const { length } = this.#candidates;
      if (length >= MAX_PROGRAMS || this.#candidates.some(({ number }) => number === address.number)) continue;
      this.#candidates.push({ ...address, mapCount: 0 });
      if (!this.#tables.has(address.mapPid)) this.#tables.set(address.mapPid, new SectionReader((s) => this.#onMap(s)));
    }
  }

  #onMap(section: Uint8Array): void {
    const map = readProgramMap(section);
    const candidate = this.#candidates.find(({ number }) => number === map?.number);
    if (!candidate) return;
    if (!hasMedia(candidate)) candidate.map = map;
    if (++candidate.mapCount >= PATIENCE && hasMedia(candidate)) this.#isOutOfPatience = true;
    this.#hasNews = true;
  }
}

function hasMedia({ map }: Candidate): boolean {
  return map?.entries.some(({ format }) => format.type !== 'metadata') ?? false;
}
