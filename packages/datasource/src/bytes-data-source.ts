import { PlaybackError } from '@exoweb/common';
import { runUnlessAborted } from './abortable';
import type { DataReader, DataSource, DataSpec } from './data-source';
import { describeUri } from './describe-uri';
import { resolveRange } from './range';

/** Reads the Uint8Array in a spec's `data`, without copying it. */
export class BytesDataSource implements DataSource {
  open(spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    return runUnlessAborted(signal, () => openBytes(spec, signal));
  }
}

function openBytes(spec: DataSpec, signal: AbortSignal): DataReader {
  if (!ArrayBuffer.isView(spec.data)) {
    const description = `the data of ${describeUri(spec.uri)} is not a Uint8Array; pass one, or a Blob`;
    throw new PlaybackError('io-bad-uri', description, { uri: spec.uri });
  }
  // A plain view, since the `slice` of Node's Buffer does not copy as parsers expect.
  return readBytes(new Uint8Array(spec.data.buffer, spec.data.byteOffset, spec.data.byteLength), spec, signal);
}

/** A reader of the range of `bytes` that `spec` asks for. */
export function readBytes(bytes: Uint8Array, spec: DataSpec, signal: AbortSignal): DataReader {
  const { start, end } = resolveRange(spec, bytes.length);
  let unread = start < end ? bytes.subarray(start, end) : undefined;
  const take = (): Uint8Array | undefined => {
    const chunk = unread;
    unread = undefined;
    return chunk;
  };
  return {
    uri: spec.uri,
    totalLength: bytes.length,
    headers: {},
    hasRanges: true,
    read: (): Promise<Uint8Array | undefined> => runUnlessAborted(signal, take),
  };
}
