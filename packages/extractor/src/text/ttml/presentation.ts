import type { Cue } from '@exoweb/common';
import { malformedSubtitles } from '../parsing/document';
import { StyledText } from '../parsing/styled-text';
import type { Interval, Piece } from './content';
import { imageCue, type Region, textLayout } from './region';

/** What one region shows while nothing in it changes. */
export interface Scene extends Readonly<Interval> {
  readonly cues: readonly Cue[];
}

/**
 * A piece is in every scene that it lasts through, so a document of pieces that all overlap has scenes of quadratic size.
 * These limit their total, in the units of `weightOf`.
 */
const MAX_REPEATS = 32;
const FREE_WEIGHT = 100_000;

/** The start or the end of the piece at `index`. */
interface Change {
  readonly timeUs: number;
  readonly index: number;
  /** What it adds to the weight of the region's scene. */
  readonly weight: number;
}

/** Cuts the time of each region at every start and end of a piece in it. */
export function scenesOf(pieces: readonly Piece[]): Scene[] {
  const changes = new Map<Region, Change[]>();
  let budget = FREE_WEIGHT;
  for (const [index, piece] of pieces.entries()) {
    if (piece.endUs <= piece.startUs) continue;
    const weight = weightOf(piece);
    const list = changes.get(piece.region) ?? [];
    changes.set(piece.region, list);
    list.push({ timeUs: piece.startUs, index, weight });
    if (piece.endUs < Infinity) list.push({ timeUs: piece.endUs, index, weight: -weight });
    budget += MAX_REPEATS * weight;
  }
  for (const list of changes.values()) budget -= totalWeight(list.sort((a, b) => a.timeUs - b.timeUs));
  if (budget < 0) {
    throw malformedSubtitles('a TTML document is over the limit of text shown at once: its cues may lack end times');
  }

  const scenes: Scene[] = [];
  for (const [region, list] of changes) {
    const active = new Set<number>();
    for (const [i, { timeUs, index }] of list.entries()) {
      if (!active.delete(index)) active.add(index);
      const endUs = list[i + 1]?.timeUs ?? Infinity;
      if (endUs === timeUs) continue;
      const shown = [...active].sort((a, b) => a - b).map((at) => pieces[at]!);
      const cues = cuesOf(region, shown);
      if (cues.length > 0) scenes.push({ startUs: timeUs, endUs, cues });
    }
  }
  return withOneEndlessScene(scenes);
}

function totalWeight(changes: readonly Change[]): number {
  let total = 0;
  let scene = 0;
  for (const [i, { timeUs, weight }] of changes.entries()) {
    scene += weight;
    if (changes[i + 1]?.timeUs !== timeUs) total += scene;
  }
  return total;
}

function weightOf({ text, base }: Piece): number {
  return 1 + (text.length + (base?.ruby?.text.length ?? 0)) / 64;
}

/** Cues with no end give way to the next that have none, so those of different regions must go together. */
function withOneEndlessScene(scenes: readonly Scene[]): Scene[] {
  const endless = scenes.filter((scene) => scene.endUs === Infinity);
  if (endless.length < 2) return [...scenes];
  const startUs = endless.reduce((latest, scene) => Math.max(latest, scene.startUs), -Infinity);
  return [
    ...scenes.map((scene) => (scene.endUs === Infinity ? { ...scene, endUs: startUs } : scene)),
    { startUs, endUs: Infinity, cues: endless.flatMap((scene) => scene.cues) },
  ];
}

function cuesOf(region: Region, pieces: readonly Piece[]): Cue[] {
  const images = pieces.flatMap((piece) => (piece.image ? imageCue(region, piece.image) : []));
  const runs = pieces.filter((piece) => !piece.image);
  const first = runs.find((piece) => piece.text.trim() !== '');
  if (!first) return images;
  const cue = flow(runs).toCue(textLayout(region, first.paragraph.properties), { keepsSpace: first.keepsSpace });
  return cue ? [...images, cue] : images;
}

/** Joins pieces: a paragraph to a line, and one space for any run of white space inside a line. */
function flow(pieces: readonly Piece[]): StyledText {
  const text = new StyledText();
  let isLineStart = true;
  let spaceStyle: Piece['style'] | undefined;
  let baseMark = 0;
  for (const [i, piece] of pieces.entries()) {
    const previous = pieces[i - 1];
    if (previous && previous.paragraph !== piece.paragraph) {
      if (!isLineStart) text.append('\n', {});
      isLineStart = true;
    } else if (previous && previous.gapCount !== piece.gapCount) spaceStyle ??= piece.gapStyle;

    const words = piece.keepsSpace ? piece.text : piece.text.replace(/^ | $/g, '');
    if (!piece.keepsSpace && piece.text.startsWith(' ')) spaceStyle ??= piece.style;
    if (spaceStyle && !isLineStart && !words.startsWith('\n')) text.append(' ', spaceStyle);
    const ruby = piece.base?.ruby;
    if (ruby !== previous?.base?.ruby) baseMark = text.runCount;
    text.append(words, piece.style);
    if (ruby && ruby !== pieces[i + 1]?.base?.ruby) text.annotate(baseMark, ruby);
    isLineStart = words.endsWith('\n');
    spaceStyle = !piece.keepsSpace && piece.text.endsWith(' ') ? piece.style : undefined;
  }
  return text;
}
