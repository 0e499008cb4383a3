import type { Sample } from '@exoweb/common';
import type { SeekPoint } from '../extractor';
import { timeOfFrame } from '../io/frame-time';
import type { Mapping } from './mappings';
import { PacketAssembler, type Packet } from './packet-assembler';
import type { Page } from './page-reader';

/** What one page gave. */
export interface PageContent {
  readonly samples: readonly Sample[];
  /** Reading from its offset gives exact samples from its time on, which is the end of this page. */
  readonly landmark: SeekPoint | undefined;
  /** Whether pages are missing before this one. */
  readonly isAfterGap: boolean;
}

interface AudioPacket extends Packet {
  readonly frames: number;
}

/** What the first page with audio settles. */
interface Start {
  readonly position: number;
  /** The granule at the start of the first packet. */
  readonly granule: number;
  /** The granule of the first frame that is decoded. */
  readonly decodedFrom: number;
  /** The granule at which the stream's time begins. */
  readonly originGranule: number;
}

/** Turns the pages of one logical stream into timed samples. */
export class AudioStream {
  readonly serial: number;
  readonly mapping: Mapping;
  /** The time at which the stream begins. */
  readonly offsetUs: number;
  /** The granule of the stream's last page, if that has been seen ahead of time. */
  finalGranule: number | undefined;
  readonly #assembler: PacketAssembler = new PacketAssembler();
  #start: Start | undefined;
  #nextSequence: number | undefined;
  /** The granule at the start of the next packet, unless packets were lost or passed over. */
  #granule: number | undefined;

  constructor(first: Page, mapping: Mapping, offsetUs: number) {
    this.serial = first.serial;
    this.mapping = mapping;
    this.offsetUs = offsetUs;
    this.#nextSequence = first.sequence + 1;
  }

  /** The offset of the first page with audio, once that has been read. */
  get startPosition(): number | undefined {
    return this.#start?.position;
  }

  /** The time of a granule. Valid once a page has given samples. */
  timeOf(granule: number): number {
    return this.offsetUs + timeOfFrame(granule - (this.#start?.originGranule ?? 0), this.mapping.format.sampleRate);
  }

  /** Says that the next page is the first with audio, or is anywhere. From anywhere, times are exact after a landmark. */
  moveTo(place: 'start' | 'anywhere'): void {
    this.#assembler.reset();
    this.mapping.reset?.();
    this.#nextSequence = undefined;
    this.#granule = place === 'start' ? this.#start?.granule : undefined;
  }

  read(page: Page): PageContent {
    const isAfterGap = page.sequence !== (this.#nextSequence ?? page.sequence);
    if (isAfterGap) this.moveTo('anywhere');
    this.#nextSequence = (page.sequence + 1) >>> 0;
    const packets: AudioPacket[] = [];
    for (const { data, position } of this.#assembler.take(page)) {
      const frames = this.mapping.countFrames(data);
      if (frames !== undefined) packets.push({ data, position, frames });
    }
    const [first, last] = [packets[0], packets.at(-1)];
    if (!first || !last) return { samples: [], landmark: undefined, isAfterGap };

    const total = packets.reduce((sum, { frames }) => sum + frames, 0);
    if (!this.#start) this.#granule = (this.#start = this.#findStart(page, first, total)).granule;
    // Counting on from the page before, not back from this one, is what shows a last page to be short.
    const from = this.#granule ?? (page.granule === undefined ? undefined : page.granule - total);
    if (from === undefined) return { samples: [], landmark: undefined, isAfterGap };
    this.#granule = page.granule ?? from + total;
    const isFinal = page.isLast || (page.granule !== undefined && page.granule === this.finalGranule);
    const samples = this.#time(packets, from, isFinal ? this.#granule : Infinity);
    const isLandmark = page.granule !== undefined && !isFinal;
    const landmark = isLandmark ? { timeUs: this.timeOf(this.#granule), position: last.position } : undefined;
    return { samples, landmark, isAfterGap };
  }

  #findStart(page: Page, first: AudioPacket, total: number): Start {
    const { hasPrimer, preSkipFrames } = this.mapping;
    const primerFrames = hasPrimer ? first.frames : 0;
    let decodedFrom = page.granule === undefined ? 0 : page.granule - total + primerFrames;
    // A first page that is short trims the start, unless it is also the last, when it trims the end.
    if (page.isLast) decodedFrom = Math.max(0, decodedFrom);
    const originGranule = Math.max(0, decodedFrom) + preSkipFrames;
    return { position: first.position, granule: decodedFrom - primerFrames, decodedFrom, originGranule };
  }

  #time(packets: readonly AudioPacket[], from: number, endGranule: number): Sample[] {
    const { decodedFrom, originGranule } = this.#start!;
    let granule = from;
    return packets.map(({ data, frames }): Sample => {
      const timeUs = this.timeOf(granule);
      // What leads the first link has a negative time. What leads a later one would be heard, unless it is marked.
      const leadFrames = this.offsetUs > 0 && granule >= decodedFrom ? Math.min(frames, originGranule - granule) : 0;
      granule += frames;
      let sample: Sample = { timeUs, durationUs: this.timeOf(granule) - timeUs, isKeyframe: true, data };
      if (leadFrames > 0) sample = { ...sample, trimStartFrames: leadFrames };
      return granule > endGranule ? { ...sample, trimEndFrames: Math.min(frames, granule - endGranule) } : sample;
    });
  }
}
