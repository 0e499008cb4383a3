import { PlaybackError } from '@exoweb/common';
import { runUnlessAborted, untilAborted } from './abortable';
import type { DataReader, DataSource, DataSpec } from './data-source';
import { describeUri } from './describe-uri';
import { resolveRange } from './range';

/** Large enough that the trip to the disk is a small part of a read, and small enough not to delay a first frame. */
const SLICE_BYTES = 512 * 1024;

/** Reads the Blob or File in a spec's `data` a slice at a time, so its size does not matter. */
export class BlobDataSource implements DataSource {
  open(spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    return runUnlessAborted(signal, () => openBlob(spec, signal));
  }
}

function openBlob(spec: DataSpec, signal: AbortSignal): DataReader {
  const { uri, data: blob } = spec;
  if (!blob || !('arrayBuffer' in blob)) {
    const description = `the data of ${describeUri(uri)} is not a Blob; pass one, or a Uint8Array`;
    throw new PlaybackError('io-bad-uri', description, { uri });
  }
  const { start, end } = resolveRange(spec, blob.size);
  let position = start;
  return {
    uri,
    totalLength: blob.size,
    headers: blob.type ? { 'content-type': blob.type } : {},
    hasRanges: true,
    async read(): Promise<Uint8Array | undefined> {
      signal.throwIfAborted();
      if (position === end) return undefined;
      const slice = blob.slice(position, Math.min(end, position + SLICE_BYTES));
      const bytes = await untilAborted(readSlice(slice, uri), signal);
      position += bytes.length;
      return bytes;
    },
  };
}

async function readSlice(slice: Blob, uri: string): Promise<Uint8Array> {
  try {
    const bytes = new Uint8Array(await slice.arrayBuffer());
    if (bytes.length === 0) throw new Error('the file is shorter than it was');
    return bytes;
  } catch (cause) {
    const description = `cannot read ${describeUri(uri)}; if it was moved or changed after it was chosen, choose it again`;
    throw new PlaybackError('io-file-unreadable', description, { uri, cause });
  }
}
