import { parseClockTime } from '../parsing/clock-time';

/** A time in a WebVTT segment of HLS, and the time in the other media that is the same moment. */
export interface TimestampMap {
  readonly localUs: number;
  /** In ticks of 90 kHz, as written: it may have wrapped at 33 bits. */
  readonly mpegTicks: number;
}

/** Reads the `X-TIMESTAMP-MAP` of a segment, if its header has one that can be read. */
export function readTimestampMap(data: Uint8Array): TimestampMap | undefined {
  const header = new TextDecoder().decode(data.subarray(0, 4096)).split('-->', 1)[0]!;
  const line = /X-TIMESTAMP-MAP\s*=(.*)/.exec(header)?.[1] ?? '';
  const localUs = parseClockTime(/LOCAL:\s*([\d:]+(?:[.,]\d+)?)/.exec(line)?.[1] ?? '');
  const ticks = /MPEGTS:\s*(\d{1,15})\b/.exec(line)?.[1];
  return localUs === undefined || ticks === undefined ? undefined : { localUs, mpegTicks: Number(ticks) };
}
