import type { Chapter } from '@exoweb/common';
import { h, part } from '../dom';
import { layOutSegments } from './chapters';
import { findStarted } from './find-started';

/** The rail's height, which the segment under the pointer fills. The others leave `INSET_PX` above and below. */
export const RAIL_HEIGHT_PX: number = 10;
const INSET_PX: number = 2;
const GAP_PX: number = 2;

/** What the rail shows. Its times are positions in the item. */
export interface RailState {
  readonly widthPx: number;
  readonly endMs: number;
  readonly playedMs: number;
  /** How fast `playedMs` is moving. */
  readonly speed: number;
  readonly bufferedMs: number;
  readonly pointedMs?: number;
  readonly chapters?: readonly Chapter[];
  readonly adBreaksMs: readonly number[];
}

/** Draws the bar: one set of ranges, which a clip path cuts into chapters, and the thumb. */
export class Rail {
  readonly #buffered: HTMLElement = part('div', 'time-bar-buffered');
  readonly #pointed: HTMLElement = part('div', 'time-bar-pointed');
  readonly #played: HTMLElement = part('div', 'time-bar-played');
  readonly #markers: HTMLElement = h('div', 'time-bar-markers');
  readonly #rail: HTMLElement = part(
    'div',
    'time-bar-rail',
    this.#buffered,
    this.#pointed,
    this.#played,
    this.#markers,
  );
  readonly #carriage: HTMLElement = h('div', 'time-bar-carriage', part('div', 'time-bar-thumb'));
  readonly elements: readonly HTMLElement[] = [this.#rail, h('div', 'time-bar-lane', this.#carriage)];
  #last: RailState | undefined;
  #segments: readonly number[] = [0];
  #raisedSegment: number = -1;
  #markerPlaces: string = '';
  #motion: readonly Animation[] = [];

  draw(state: RailState): void {
    const last = this.#last;
    this.#last = state;
    this.#buffered.style.transform = slideTo(state.bufferedMs, state.endMs);
    this.#pointed.style.transform = slideTo(state.pointedMs ?? 0, state.endMs);
    this.#drawSegments(state, last);
    this.#drawMarkers(state);
    this.#drawPlayed(state, last);
  }

  /** Stops moving until the next `draw`. */
  rest(): void {
    for (const animation of this.#motion) animation.cancel();
    this.#motion = [];
  }

  /** The compositor moves the thumb, so the page does nothing for each frame, and nothing is redrawn within a pixel. */
  #drawPlayed({ playedMs, endMs, speed, widthPx }: RailState, last: RailState | undefined): void {
    const moving = [this.#played, this.#carriage];
    const isSameMotion = speed === last?.speed && endMs === last.endMs && widthPx === last.widthPx;
    const shownMs = Number(this.#motion[0]?.currentTime ?? NaN) * speed;
    if (isSameMotion && Math.abs(shownMs - playedMs) < Math.max(endMs / widthPx, 30)) return;

    this.rest();
    for (const { style } of moving) style.transform = slideTo(playedMs, endMs);
    if (speed === 0 || playedMs >= endMs) return;
    const keyframes = { transform: [slideTo(0, endMs), slideTo(endMs, endMs)] };
    const easing = `steps(${Math.max(1, Math.round(widthPx * devicePixelRatio))})`;
    this.#motion = moving.map((element) => {
      const animation = element.animate(keyframes, { duration: endMs / speed, easing, fill: 'both' });
      animation.currentTime = playedMs / speed;
      return animation;
    });
  }

  #drawSegments({ chapters, endMs, widthPx, pointedMs }: RailState, last: RailState | undefined): void {
    const isNew = widthPx !== last?.widthPx || chapters !== last.chapters || (!!chapters && endMs !== last.endMs);
    if (isNew) this.#segments = layOutSegments(endMs > 0 ? (chapters ?? []) : [], endMs, widthPx);
    const segments = this.#segments;
    const isPointed = pointedMs !== undefined && segments.length > 1;
    const raised = isPointed ? findStarted(segments, (pointedMs / endMs) * widthPx, (x) => x) : -1;
    if (!isNew && raised === this.#raisedSegment) return;
    this.#raisedSegment = raised;
    const boxes = segments.map((left, index) => {
      const right = (segments[index + 1] ?? widthPx + GAP_PX) - GAP_PX;
      const top = index === raised ? 0 : INSET_PX;
      return `M${left} ${top}H${right}V${RAIL_HEIGHT_PX - top}H${left}Z`;
    });
    this.#rail.style.clipPath = `path('${boxes.join('')}')`;
  }

  #drawMarkers({ adBreaksMs, endMs, widthPx }: RailState): void {
    const inSpan = adBreaksMs.filter((timeMs) => endMs > 0 && timeMs >= 0 && timeMs <= endMs);
    const places = [...new Set(inSpan.map((timeMs) => Math.round((timeMs / endMs) * widthPx)))];
    if (places.join() === this.#markerPlaces) return;
    this.#markerPlaces = places.join();
    const markers = places.map((x) => {
      const marker = part('div', 'time-bar-ad-marker');
      marker.style.setProperty('--x', `${x}px`);
      return marker;
    });
    this.#markers.replaceChildren(...markers);
  }
}

/** The transform that brings the right edge of something as wide as the bar to a position. */
function slideTo(timeMs: number, endMs: number): string {
  const fraction = endMs > 0 ? Math.min(Math.max(timeMs / endMs, 0), 1) : 0;
  return `translateX(${(fraction - 1) * 100}%)`;
}
