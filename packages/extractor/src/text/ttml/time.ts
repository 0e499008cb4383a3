import { parseClockTime } from '../parsing/clock-time';
import type { Attributes } from './vocabulary';

/** Reads a time expression as microseconds. */
export type TimeReader = (text: string) => number | undefined;

const OFFSET = /^(\d{1,18}(?:\.\d+)?|\.\d+) ?(h|ms|m|s|f|t)$/;
const TIMECODE = /^(\d{1,6}):(\d\d?):(\d\d?)[:;](\d{1,4})(?:\.(\d{1,4}))?$/;

/** Makes the reader for a document whose root has these parameters. */
export function timeReaderOf(root: Attributes): TimeReader {
  const positive = (text: string | undefined): number | undefined => (Number(text) > 0 ? Number(text) : undefined);
  const statedRate = positive(root.get('frameRate'));
  const countRate = statedRate ?? 30;
  const [numerator, denominator] = (root.get('frameRateMultiplier') ?? '').split(/[\s:/]+/, 2).map(positive);
  const frameRate = numerator && denominator ? (countRate * numerator) / denominator : countRate;
  const subFrameRate = positive(root.get('subFrameRate')) ?? 1;
  const tickRate = positive(root.get('tickRate')) ?? (statedRate ? frameRate * subFrameRate : 1);
  const unitSeconds: Record<string, number> = { h: 3600, m: 60, s: 1, ms: 0.001, f: 1 / frameRate, t: 1 / tickRate };

  const secondsOf = (text: string): number | undefined => {
    const [, count, unit] = OFFSET.exec(text) ?? [];
    if (unit) return Number(count) * unitSeconds[unit]!;
    const fields = TIMECODE.exec(text);
    // Three digits that cannot be frames are milliseconds after the wrong separator.
    if (!fields || (fields[4]!.length === 3 && countRate < 100)) return undefined;
    const minutes = Number(fields[1]) * 60 + Number(fields[2]);
    const seconds = minutes * 60 + Number(fields[3]);
    const frames = Number(fields[4]) + Number(fields[5] ?? 0) / subFrameRate;
    if (root.get('timeBase') !== 'smpte') return seconds + frames / frameRate;
    // An SMPTE timecode is a count of frames, whose seconds are not those of a clock.
    return (seconds * countRate + frames - droppedFrames(root.get('dropMode'), minutes)) / frameRate;
  };
  return (source) => {
    const text = source.replace(',', '.');
    const seconds = secondsOf(text);
    const timeUs = seconds === undefined ? parseClockTime(text) : Math.round(seconds * 1e6);
    return Number.isSafeInteger(timeUs) ? timeUs : undefined;
  };
}

function droppedFrames(mode: string | undefined, minutes: number): number {
  if (mode === 'dropNTSC') return 2 * (minutes - Math.floor(minutes / 10));
  return mode === 'dropPAL' ? 4 * (Math.floor(minutes / 2) - Math.floor(minutes / 20)) : 0;
}
