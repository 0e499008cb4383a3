import type { Format, Protection } from '@exoweb/common';
import { findBox, fullBoxReader, listBoxes, readerOf, required, type Box } from './boxes';

/** What one entry of the `stsd` box says about the samples that refer to it. */
export interface SampleDescription {
  readonly format: Format;
  /** How many frames an audio packet decodes to, where the codec lets that be known. */
  readonly packetFrames?: (packet: Uint8Array) => number | undefined;
  /** How much audio the decoder needs before its output is right. */
  readonly preRollUs?: number;
  /** How much of the start is the encoder's delay, where the codec's header says so. */
  readonly preSkipUs?: number;
  /** Set for audio whose tables may count single frames as samples. */
  readonly bytesPerFrame?: number;
}

/** The type that a sample entry had before it was encrypted, and how it was. */
export function readProtection(
  entryType: string,
  children: readonly Box[],
  systems: Protection['systems'],
): { readonly type: string; readonly protection?: Protection } {
  const sinf = findBox(children, 'sinf');
  if (!sinf) return { type: entryType };
  const boxes = listBoxes(sinf.body, 'stop');
  const schm = findBox(boxes, 'schm');
  const tenc = findBox(boxes, 'schi', 'tenc');
  return {
    type: readerOf(required(findBox(boxes, 'frma'), 'frma')).fourCc(),
    protection: {
      scheme: schm ? fullBoxReader(schm).fourCc() : entryType,
      ...(tenc && { defaultKeyId: detach(fullBoxReader(tenc).skip(4).bytes(16)) }),
      ...(systems?.length && { systems }),
    },
  };
}

/** Reads the `pssh` boxes among `boxes`. The data is the whole box, which is what licence servers and EME take. */
export function readProtectionSystems(boxes: readonly Box[]): Protection['systems'] {
  return boxes
    .filter(({ type }) => type === 'pssh')
    .map((pssh) => {
      const systemId = Array.from(fullBoxReader(pssh).bytes(16), (byte) => byte.toString(16).padStart(2, '0')).join('');
      const data = new Uint8Array(8 + pssh.body.length);
      new DataView(data.buffer).setUint32(0, data.length);
      data.set(new TextEncoder().encode('pssh'), 4);
      data.set(pssh.body, 8);
      return { systemId, data };
    });
}

/** The average bitrate that a sample entry declares. */
export function readBitrate(children: readonly Box[]): Pick<Format, 'bitrate'> {
  const btrt = findBox(children, 'btrt');
  const bitrate = btrt && btrt.body.length >= 12 ? readerOf(btrt).skip(8).uint32() : 0;
  return bitrate > 0 ? { bitrate } : {};
}

/** Copies bytes for a Format. A view would take the whole `moov` box along to another thread. */
export function detach(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}
