import type { Protection } from '@exoweb/common';
import { box, concat, hexToBytes, uint32, zeros } from './boxes';
import type { SampleEntry } from './sample-entry';

const IDENTITY: readonly number[] = [0x1_0000, 0, 0, 0, 0x1_0000, 0, 0, 0, 0x4000_0000].flatMap(uint32);
/** PIFF's. A fragment may state another. */
const IV_BYTES: number = 8;

/**
 * Makes the initialization segment that Smooth Streaming does without. It has one track, which the extractor pairs with
 * the one track of a fragment whatever their ids.
 */
export function buildInitialization(
  entry: SampleEntry,
  timescale: number,
  protection: Protection | undefined,
): Uint8Array {
  const times = concat(zeros(12), uint32(timescale), zeros(4));
  const stbl = box(
    'stbl',
    box('stsd', zeros(4), uint32(1), buildEntry(entry, protection)),
    ...['stts', 'stsc', 'stco'].map((type) => box(type, zeros(8))),
    box('stsz', zeros(12)),
  );
  const hdlr = box('hdlr', zeros(8), entry.handler, zeros(13));
  const trak = box(
    'trak',
    box('tkhd', zeros(12), uint32(1), zeros(24), IDENTITY, zeros(8)),
    box('mdia', box('mdhd', times, zeros(4)), hdlr, box('minf', stbl)),
  );
  const systems = protection?.systems ?? [];
  return box(
    'moov',
    box('mvhd', times, zeros(16), IDENTITY, zeros(28)),
    trak,
    box('mvex', box('trex', zeros(4), uint32(1), uint32(1), zeros(12))),
    ...systems.map(({ systemId }) => box('pssh', zeros(4), hexToBytes(systemId), zeros(4))),
  );
}

function buildEntry({ handler, type, body }: SampleEntry, protection: Protection | undefined): Uint8Array {
  const dataReference = concat(zeros(4), uint32(1));
  if (!protection) return box(type, dataReference, body);
  const tenc = box('tenc', zeros(6), [1, IV_BYTES], protection.defaultKeyId ?? zeros(16));
  const schm = box('schm', zeros(4), protection.scheme, uint32(0x1_0000));
  const sinf = box('sinf', box('frma', type), schm, box('schi', tenc));
  return box(handler === 'vide' ? 'encv' : 'enca', dataReference, body, sinf);
}
