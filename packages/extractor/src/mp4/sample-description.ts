import type { Format, Protection } from '@exoweb/common';
import { findBox, fullBoxReader, hexOf, listBoxes, readerOf, required, type Box } from './boxes';
import { readKeyInfo, type KeyInfo } from './encryption';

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
  /** How samples are encrypted unless their group says otherwise. */
  readonly key?: KeyInfo;
  /** A text sample of at most this size has no cue. */
  readonly emptySize?: number;
  /** Set if the times in a sample's document are those of the track's media. */
  readonly hasMediaTimes?: boolean;
  /** Turns a stored sample into what its codec's parser takes. */
  readonly unpack?: (sample: Uint8Array) => Uint8Array;
}

const PIFF_CBC: number = 2;

/** The type that a sample entry had before it was encrypted, and how it was. */
export function readProtection(
  entryType: string,
  children: readonly Box[],
  systems: Protection['systems'],
): { readonly type: string; readonly protection?: Protection; readonly key?: KeyInfo } {
  const sinf = findBox(children, 'sinf');
  if (!sinf) return { type: entryType };
  const boxes = listBoxes(sinf.body, 'stop');
  const schm = findBox(boxes, 'schm');
  const tenc = findBox(boxes, 'schi', 'tenc');
  const key = tenc && readKeyInfo(fullBoxReader(tenc));
  const scheme = schm ? fullBoxReader(schm).fourCc() : entryType;
  return {
    type: readerOf(required(findBox(boxes, 'frma'), 'frma')).fourCc(),
    key,
    protection: {
      scheme: scheme !== 'piff' ? scheme : key?.algorithm === PIFF_CBC ? 'cbc1' : 'cenc',
      ...(key && { defaultKeyId: key.keyId }),
      ...(systems?.length && { systems }),
    },
  };
}

/** Reads the `pssh` boxes among `boxes`. The data is the whole box, which is what licence servers and EME take. */
export function readProtectionSystems(boxes: readonly Box[]): Protection['systems'] {
  return boxes
    .filter(({ type }) => type === 'pssh')
    .map((pssh) => {
      const systemId = hexOf(fullBoxReader(pssh).bytes(16));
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
