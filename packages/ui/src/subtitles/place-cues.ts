import type { Cue, CueAnchor } from '@exoweb/common';

/** In pixels, from the top left of the picture. */
export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** The picture, in pixels. */
export interface Stage {
  readonly width: number;
  readonly height: number;
  /** The height of a line of the usual text. */
  readonly lineHeight: number;
}

/** A cue as CSS has sized it. */
export interface MeasuredCue {
  readonly cue: Cue;
  readonly width: number;
  readonly height: number;
  /** The painted part of the box, from the box's corner. */
  readonly ink: Rect;
}

/** Where a cue's box goes. */
export interface Placement {
  readonly cue: Cue;
  readonly x: number;
  readonly y: number;
  /** Below 1 for a box that is too big for the picture. */
  readonly scale: number;
  readonly ink: Rect;
}

type Axis = 'x' | 'y';

const ANCHOR_SHARES: Readonly<Record<CueAnchor, number>> = { start: 0, middle: 0.5, end: 1 };
/** The space outside the first and last lines, as a fraction of the picture. */
const MARGIN: number = 0.04;
/** Sizes are rounded to pixels, so boxes that overlap by less than this only touch. */
const SLACK: number = 0.5;

/** Puts a cue where it asks to be, but inside the picture, and clear of the cues that are there already. */
export function placeCue(measured: MeasuredCue, stage: Stage, others: readonly Placement[]): Placement {
  const { cue, ink } = measured;
  const scale = Math.min(1, stage.width / (measured.width || 1), stage.height / (measured.height || 1));
  const size = { x: measured.width * scale, y: measured.height * scale };
  const room = { x: stage.width, y: stage.height };
  const [along, across]: readonly [Axis, Axis] = cue.vertical ? ['y', 'x'] : ['x', 'y'];

  const corner = { x: 0, y: 0 };
  corner[along] = (cue.position ?? 0.5) * room[along] - ANCHOR_SHARES[cue.positionAnchor ?? 'middle'] * size[along];
  const line = lineOffset(cue, room[across], size[across], stage.lineHeight);
  corner[across] = cue.vertical === 'rl' ? room.x - size.x - line : line;
  for (const axis of [along, across])
    corner[axis] = Math.max(0, Math.min(Math.round(corner[axis]) || 0, room[axis] - size[axis]));

  const inkAt = ({ x, y }: typeof corner): Rect => ({
    x: x + ink.x * scale,
    y: y + ink.y * scale,
    width: ink.width * scale,
    height: ink.height * scale,
  });
  if (!isPinned(cue)) {
    const wanted = inkAt(corner);
    const obstacles = others
      .filter((other) => !isPinned(other.cue) && (other.cue.zIndex ?? 0) === (cue.zIndex ?? 0))
      .map((other) => other.ink)
      .filter((other) => overlapOn(along, other, wanted));
    const start = corner[across];
    // The shortest move that stays in the picture. If there is none, the cues overlap.
    const moves = [-1, 1]
      .map((direction) => distanceToClear(wanted, obstacles, across, direction))
      .filter((move) => start + move >= -SLACK && start + move + size[across] <= room[across] + SLACK)
      .sort((a, b) => Math.abs(a) - Math.abs(b));
    corner[across] += moves[0] ?? 0;
  }
  return { cue, ...corner, scale, ink: inkAt(corner) };
}

/** How far each cue must rise to be above `floor`. One that rises pushes those above it, but none past `ceiling`. */
export function liftCues(placements: readonly Placement[], floor: number, ceiling: number): Map<Placement, number> {
  const lifts = new Map<Placement, number>();
  for (const placement of placements.toSorted((a, b) => b.ink.y - a.ink.y)) {
    const { ink } = placement;
    const bottom = ink.y + ink.height;
    let limit = floor;
    for (const [{ ink: below }, lift] of lifts) {
      if (bottom <= below.y + SLACK && overlapOn('x', ink, below)) limit = Math.min(limit, below.y - lift);
    }
    lifts.set(placement, Math.max(0, Math.min(bottom - limit, ink.y - ceiling)));
  }
  return lifts;
}

/** The distance of a box from the edge where the first line is. */
function lineOffset({ line, lineAnchor = 'start' }: Cue, room: number, size: number, step: number): number {
  if (line?.unit === 'fraction') return line.value * room - ANCHOR_SHARES[lineAnchor] * size;
  const count = line?.value ?? -1;
  const margin = MARGIN * room;
  return count >= 0 ? margin + count * step : room - margin - size + (count + 1) * step;
}

/** Images, and text put at a point (as by SSA's `\pos`), are part of the picture: they neither move nor move others. */
function isPinned({ image, line, position, size }: Cue): boolean {
  return line?.unit === 'fraction' && position !== undefined && (size === undefined || image !== undefined);
}

function distanceToClear(rect: Rect, obstacles: readonly Rect[], axis: Axis, direction: number): number {
  let move = 0;
  for (const obstacle of obstacles.toSorted((a, b) => direction * (a[axis] - b[axis]))) {
    if (!overlapOn(axis, { ...rect, [axis]: rect[axis] + move }, obstacle)) continue;
    move = direction > 0 ? endOn(axis, obstacle) - rect[axis] : obstacle[axis] - endOn(axis, rect);
  }
  return move;
}

function overlapOn(axis: Axis, a: Rect, b: Rect): boolean {
  return a[axis] < endOn(axis, b) - SLACK && b[axis] < endOn(axis, a) - SLACK;
}

function endOn(axis: Axis, rect: Rect): number {
  return axis === 'x' ? rect.x + rect.width : rect.y + rect.height;
}
