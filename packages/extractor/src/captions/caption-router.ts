import type { ExtractorOutput, TrackOutput } from '../extractor';
import { DtvccPackets, readServiceBlocks } from './dtvcc-packets';

/** The second bytes of the CEA-608 commands that begin pop-on, roll-up and paint-on captions. */
const CAPTION_MODES: readonly number[] = [0x20, 0x25, 0x26, 0x27, 0x29];

/** Writes `cc_data` to a track for each channel and service. A track is added when it is first seen to be in use. */
export class CaptionRouter {
  readonly #output: Pick<ExtractorOutput, 'addTrack'>;
  /** CEA-608 channels are negative. */
  readonly #tracks: Map<number, TrackOutput> = new Map();
  #packets: DtvccPackets = new DtvccPackets();

  constructor(output: Pick<ExtractorOutput, 'addTrack'>) {
    this.#output = output;
  }

  /** Takes the triplets of the next picture in presentation order. */
  write(timeUs: number, triplets: readonly number[]): void {
    const due = new Map<number, number[]>();
    const send = (key: number, bytes: readonly number[]): void => {
      if (this.#tracks.has(key)) due.set(key, [...(due.get(key) ?? []), ...bytes]);
    };
    for (let at = 0; at < triplets.length; at += 3) {
      const triplet = triplets.slice(at, at + 3);
      const [flags = 0, first = 0, second = 0] = triplet;
      const type = flags & 3;
      if (!(flags & 4)) continue;
      if (type >= 2) {
        for (const packet of this.#packets.add(type === 3, first, second)) {
          const whole = packet.flatMap((byte, i) => (i % 2 ? [byte] : [i ? 0xfe : 0xff, byte]));
          for (const service of new Set(readServiceBlocks(packet).map((block) => block.service))) {
            this.#declare(service);
            send(service, whole);
          }
        }
      } else if ((first | second) & 0x7f) {
        const key = -1 - 2 * type;
        if ((first & 0x76) === 0x14 && CAPTION_MODES.includes(second & 0x7f)) this.#declare(first & 8 ? key - 1 : key);
        // Characters belong to whichever of a field's two channels had the last command, so each needs all of it.
        send(key, triplet);
        send(key - 1, triplet);
      }
    }
    for (const [key, bytes] of due) {
      this.#tracks.get(key)!.sample({ timeUs, isKeyframe: true, data: Uint8Array.from(bytes) });
    }
  }

  /** Drops a partial packet. */
  reset(): void {
    this.#packets = new DtvccPackets();
  }

  end(): void {
    for (const track of this.#tracks.values()) track.end();
  }

  #declare(key: number): void {
    if (this.#tracks.has(key)) return;
    const [codec, id] = key < 0 ? ['cea-608', `CC${-key}`] : ['cea-708', `SERVICE${key}`];
    const captionChannel = Math.abs(key);
    this.#tracks.set(key, this.#output.addTrack({ type: 'text', codec, id, captionChannel, roles: ['caption'] }));
  }
}
