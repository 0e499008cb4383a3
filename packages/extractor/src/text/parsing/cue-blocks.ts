import { parseClockTime } from './clock-time';
import type { DocumentCues } from './document';

/** A line of a document, trimmed. */
export interface Line {
  readonly text: string;
  /** From 1. */
  readonly number: number;
}

/** A cue as SubRip and WebVTT both lay it out. */
export interface CueBlock {
  readonly id: string;
  readonly startUs: number;
  readonly endUs: number;
  /** What follows the times on their line. */
  readonly settings: string;
  readonly text: string;
}

/** Also as people mistype it, and as word processors correct it. */
const ARROW = /[-–—](?: ?-){0,2} ?(?:>|&gt;)|→/;
const END_TIME = /^-?\d+(?:[:.,] ?\d+){0,4}(?=\s|$)/;
const NUMBER = /^\d{1,9}$/;

/** Splits a document into lines. If it has a blank line after every line, those are left out. */
export function linesOf(text: string): Line[] {
  const lines = text.split('\n').map((line, i) => ({ text: trimLine(line), number: i + 1 }));
  if (lines.some((line, i) => line.text && lines[i + 1]?.text)) return lines;
  return lines.filter((_, i) => !lines[i - 1]?.text);
}

/** Trims white space, but not the no-break spaces that authors indent with. */
export function trimLine(line: string): string {
  let start = 0;
  let end = line.length;
  while (start < end && line.charCodeAt(start) <= 0x20) start++;
  while (end > start && line.charCodeAt(end - 1) <= 0x20) end--;
  return line.slice(start, end);
}

/** Whether a line is meant to give a cue's times, well or badly, and is not speech with an arrow in it. */
export function isTimingLine(text: string): boolean {
  const arrow = ARROW.exec(text);
  if (!arrow) return false;
  const sides = [text.slice(0, arrow.index), text.slice(arrow.index + arrow[0].length)].map((side) => side.trim());
  if (arrow[0] !== '-->') return /^-?\d+:[\d:., ]+$/.test(sides[0]!) && /^-?\d+:\d/.test(sides[1]!);
  const hasTime = sides.some((side) => /^-?\d+: ?\d+[:.,] ?\d/.test(side));
  return hasTime || sides.every((side) => /^-?\d+[:.,]\d/.test(side)) || /^\d+:\d+$/.test(sides[0]!);
}

/**
 * Finds the cues among lines, and tells `faults` of those it must skip. Blank lines and numbers are too often missing
 * or stray to rely on, so a cue runs from its timing line to the next, less the next one's identifier.
 */
export function* cueBlocksOf(lines: readonly Line[], faults: DocumentCues): Generator<CueBlock> {
  let timing: Line | undefined;
  let id = '';
  let bodyStart = 0;
  for (let i = 0; i <= lines.length; i++) {
    const next = lines[i];
    if (next && !isTimingLine(next.text)) continue;
    const body = lines.slice(bodyStart, i);
    const nextId = next ? takeIdentifier(body, timing ? id : undefined) : '';
    dropUntimedCues(body, timing ? id : undefined, faults);
    const times = timing && readTiming(timing, faults);
    if (times) yield { id, ...times, text: body.flatMap((line) => line.text || []).join('\n') };
    [timing, id, bodyStart] = [next, nextId, i + 1];
  }
}

/** Removes the next cue's identifier from the end of `body`, which is the cue `id` or else the document's head. */
function takeIdentifier(body: Line[], id: string | undefined): string {
  const index = body.findLastIndex((line) => line.text !== '');
  if (index < 0) return '';
  const { text } = body[index]!;
  const isAfterBlank = index === 0 ? id === undefined : body[index - 1]!.text === '';
  const isBeforeTiming = index === body.length - 1;
  // A number alone may also be what someone says, above all where cues have no numbers or it is the only text.
  const isOnlyText = body.findIndex((line) => line.text !== '') === index;
  const isLikelyNumber = isOnlyText ? Number(text) === Number(id) + 1 : isAfterBlank || isBeforeTiming;
  const isNextNumber = NUMBER.test(text) && (id === undefined || (id !== '' && isLikelyNumber));
  if (!isNextNumber && !(isAfterBlank && isBeforeTiming)) return '';
  body.length = index;
  return text;
}

/** Cuts `body` short where a cue starts that has a number but no timing line. */
function dropUntimedCues(body: Line[], id: string | undefined, faults: DocumentCues): void {
  let end = body.length;
  let hasText = id === undefined;
  for (const [i, { text, number }] of body.entries()) {
    const startsParagraph = hasText && !body[i - 1]?.text;
    const isNumbered = NUMBER.test(text) && (Boolean(body[i + 1]?.text) || NUMBER.test(id ?? ''));
    if (startsParagraph && (isNumbered || /^\d+:\d\d[:.,]\d.{1,16}\d:\d\d[:.,]\d/.test(text))) {
      faults.skip(number, 'starts a cue that has no "start --> end" line', text);
      end = Math.min(end, i);
    }
    hasText ||= text !== '';
  }
  body.length = end;
}

function readTiming({ text, number }: Line, faults: DocumentCues): Omit<CueBlock, 'id' | 'text'> | undefined {
  const arrow = ARROW.exec(text)!;
  const rest = text.slice(arrow.index + arrow[0].length).trim();
  const end = END_TIME.exec(rest)?.[0] ?? '';
  const startUs = parseClockTime(text.slice(0, arrow.index).trim());
  const endUs = parseClockTime(end);
  if (startUs === undefined || endUs === undefined) faults.skip(number, 'has a time that cannot be read', text);
  else if (endUs < startUs) faults.skip(number, 'ends before it starts', text);
  else return { startUs, endUs, settings: rest.slice(end.length) };
  return undefined;
}
