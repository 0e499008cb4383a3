import { fill } from '../strings';
import type { Binding } from '../view-part';
import { currentChapters, findChapter } from './chapters';
import { isAtLiveEdge, type Span } from './span';

function split(timeMs: number): [hours: number, minutes: number, seconds: number] {
  const seconds = Math.max(0, Math.floor(timeMs / 1000));
  return [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
}

/** A length of time as a clock shows it: "1:05" or "1:01:05". */
export function inDigits(timeMs: number): string {
  const [hours, minutes, seconds] = split(timeMs);
  const pad = (value: number): string => String(value).padStart(2, '0');
  return hours > 0 ? `${hours}:${pad(minutes)}:${pad(seconds)}` : `${minutes}:${pad(seconds)}`;
}

/** A position for the eye: "1:05", or in a live stream "−0:30". */
export function labelPosition({ strings }: Binding, span: Span, positionMs: number): string {
  if (!span.isLive) return inDigits(positionMs);
  return isAtLiveEdge(span, positionMs) ? strings.seekAtLive : `−${inDigits(span.endMs - positionMs)}`;
}

/** Returns a function that puts a position in words, for a screen reader would say "1:05" as a time of day. */
export function createSpeaker({ player, strings, locale }: Binding): (span: Span, positionMs: number) => string {
  let formats: readonly Intl.NumberFormat[] | undefined;
  const inWords = (timeMs: number): string => {
    const units = (formats ??= ['hour', 'minute', 'second'].map(
      (unit) => new Intl.NumberFormat(locale, { style: 'unit', unit, unitDisplay: 'long' }),
    ));
    const words = split(timeMs).flatMap((count, index) => (count > 0 ? units[index]!.format(count) : []));
    return words.join(' ') || units[2]!.format(0);
  };
  return (span, positionMs): string => {
    if (isAtLiveEdge(span, positionMs)) return strings.seekAtLive;
    if (span.isLive) return fill(strings.seekBehindLive, { time: inWords(span.endMs - positionMs) });
    const position = inWords(positionMs);
    const time = span.endMs > 0 ? fill(strings.seekPosition, { position, duration: inWords(span.endMs) }) : position;
    const chapter = findChapter(currentChapters(player), positionMs)?.title;
    return chapter ? fill(strings.seekInChapter, { time, chapter }) : time;
  };
}
