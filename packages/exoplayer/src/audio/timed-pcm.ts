import type { PcmBuffer } from '../decoder/decoder';

/** Sound that has its place on the renderer timebase. */
export interface TimedPcm extends PcmBuffer {
  /** The time of the first frame. It keeps its fraction, so that sums of many buffers stay exact. */
  readonly timeUs: number;
}

/** How many frames a buffer has. */
export function countFrames({ channels }: PcmBuffer): number {
  return channels[0]?.length ?? 0;
}

/** The time just after a buffer's last frame. */
export function endTimeOf(pcm: TimedPcm): number {
  return pcm.timeUs + (countFrames(pcm) * 1e6) / pcm.sampleRate;
}

/** The index of the frame that starts nearest to `timeUs`. It may be outside the buffer. */
export function frameNearest(pcm: TimedPcm, timeUs: number): number {
  return Math.round(((timeUs - pcm.timeUs) * pcm.sampleRate) / 1e6);
}

/** A view of the frames from `start` up to `end`, or `undefined` if the buffer has none of them. */
export function sliceFrames(pcm: TimedPcm, start: number, end: number = Infinity): TimedPcm | undefined {
  const from = Math.max(0, start);
  const to = Math.min(countFrames(pcm), end);
  if (to <= from) return undefined;
  if (to - from === countFrames(pcm)) return pcm;
  const { sampleRate, timeUs, channels } = pcm;
  return {
    sampleRate,
    timeUs: timeUs + (from * 1e6) / sampleRate,
    channels: channels.map((channel) => channel.subarray(from, to)),
  };
}

/** Whether Web Audio allows a sample rate. That also bounds the resampler's table and output. */
export function isPlayableRate(sampleRate: number): boolean {
  return Number.isInteger(sampleRate) && sampleRate >= 3000 && sampleRate <= 768_000;
}
