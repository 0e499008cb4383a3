import {
  checkTimelineIndex,
  SINGLE_WINDOW_UID,
  Timeline,
  type RepeatMode,
  type TimelinePeriod,
  type TimelineWindow,
} from './timeline';

/** One of the timelines in a concatenation. */
export interface TimelineChild {
  /** Unique among the children, and free of `#`. It is also the uid of the child's window, if it has a single one. */
  readonly uid: string;
  readonly timeline: Timeline;
}

/** How the children of a concatenation follow each other. */
export interface ConcatenationOptions {
  /** The child indices in the order that they play when shuffled. By default, their own order. */
  readonly shuffledIndices?: readonly number[];
  /** Whether the whole counts as one item: it is never shuffled, and "repeat one" repeats all of it. */
  readonly isAtomic?: boolean;
}

type Direction = 1 | -1;

/** Timelines end to end. A subclass says where each child is; this class maps indices, uids and navigation. */
export abstract class AbstractConcatenatedTimeline extends Timeline {
  /** The child indices in shuffled order, if that differs from their own. */
  readonly shuffledIndices: readonly number[] | undefined;
  readonly #isAtomic: boolean;
  /** The place in the shuffled order that was last stepped from, so that a walk through it needs no search. */
  #lastPlace: number = 0;

  protected constructor({ shuffledIndices, isAtomic = false }: ConcatenationOptions) {
    super();
    this.shuffledIndices = isAtomic ? undefined : shuffledIndices;
    this.#isAtomic = isAtomic;
  }

  /** The uid that a child's period has in the concatenation. */
  static joinPeriodUid(childUid: string, childPeriodUid: string): string {
    return `${childUid}#${childPeriodUid}`;
  }

  /** Undoes `joinPeriodUid`. */
  static splitPeriodUid(uid: string): { readonly childUid: string; readonly childPeriodUid: string } {
    const [childUid, childPeriodUid] = splitAt('#', uid);
    return { childUid, childPeriodUid };
  }

  protected abstract readonly childCount: number;
  protected abstract getChild(childIndex: number): TimelineChild;
  protected abstract getIndexOfChild(uid: string): number | undefined;
  /** How many windows come before the child. */
  protected abstract getWindowOffset(childIndex: number): number;
  /** How many periods come before the child. */
  protected abstract getPeriodOffset(childIndex: number): number;

  /** The child that holds a window. Throws a RangeError if there is no such window. */
  getChildIndexOfWindow(windowIndex: number): number {
    checkTimelineIndex('window', windowIndex, this.windowCount);
    return this.#findChild((child) => this.getWindowOffset(child) <= windowIndex);
  }

  getWindow(windowIndex: number): TimelineWindow {
    const childIndex = this.getChildIndexOfWindow(windowIndex);
    const { uid, timeline } = this.getChild(childIndex);
    const window = timeline.getWindow(windowIndex - this.getWindowOffset(childIndex));
    const periodOffset = this.getPeriodOffset(childIndex);
    return {
      ...window,
      uid: window.uid === SINGLE_WINDOW_UID ? uid : `${uid}/${window.uid}`,
      firstPeriodIndex: window.firstPeriodIndex + periodOffset,
      lastPeriodIndex: window.lastPeriodIndex + periodOffset,
    };
  }

  getPeriod(periodIndex: number): TimelinePeriod {
    checkTimelineIndex('period', periodIndex, this.periodCount);
    const childIndex = this.#findChild((child) => this.getPeriodOffset(child) <= periodIndex);
    const { uid, timeline } = this.getChild(childIndex);
    const period = timeline.getPeriod(periodIndex - this.getPeriodOffset(childIndex));
    return {
      ...period,
      uid: AbstractConcatenatedTimeline.joinPeriodUid(uid, period.uid),
      windowIndex: period.windowIndex + this.getWindowOffset(childIndex),
    };
  }

  getIndexOfWindow(uid: string): number | undefined {
    const find = (childUid: string, childWindowUid: string): number | undefined => {
      const childIndex = this.getIndexOfChild(childUid);
      if (childIndex === undefined) return undefined;
      return offsetBy(
        this.getWindowOffset(childIndex),
        this.getChild(childIndex).timeline.getIndexOfWindow(childWindowUid),
      );
    };
    return find(uid, SINGLE_WINDOW_UID) ?? (uid.includes('/') ? find(...splitAt('/', uid)) : undefined);
  }

  getIndexOfPeriod(uid: string): number | undefined {
    const { childUid, childPeriodUid } = AbstractConcatenatedTimeline.splitPeriodUid(uid);
    const childIndex = this.getIndexOfChild(childUid);
    if (childIndex === undefined) return undefined;
    return offsetBy(
      this.getPeriodOffset(childIndex),
      this.getChild(childIndex).timeline.getIndexOfPeriod(childPeriodUid),
    );
  }

  override getFirstWindowIndex(shuffle: boolean): number | undefined {
    return this.#enter(0, 1, shuffle && !this.#isAtomic);
  }

  override getLastWindowIndex(shuffle: boolean): number | undefined {
    return this.#enter(this.childCount - 1, -1, shuffle && !this.#isAtomic);
  }

  override getNextWindowIndex(windowIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    return this.#step(windowIndex, 1, repeatMode, shuffle && !this.#isAtomic);
  }

  override getPreviousWindowIndex(windowIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    return this.#step(windowIndex, -1, repeatMode, shuffle && !this.#isAtomic);
  }

  #step(windowIndex: number, direction: Direction, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    if (this.#isAtomic && repeatMode === 'one') repeatMode = 'all';
    const childIndex = this.getChildIndexOfWindow(windowIndex);
    const { timeline } = this.getChild(childIndex);
    const offset = this.getWindowOffset(childIndex);
    // "Repeat all" wraps around the concatenation, not around each child.
    const childMode = repeatMode === 'all' ? 'off' : repeatMode;
    const inChild =
      direction === 1
        ? timeline.getNextWindowIndex(windowIndex - offset, childMode, shuffle)
        : timeline.getPreviousWindowIndex(windowIndex - offset, childMode, shuffle);
    if (inChild !== undefined) return offset + inChild;

    const place = shuffle ? this.#findShuffledPlace(childIndex, direction) : childIndex;
    const inSibling = this.#enter(place + direction, direction, shuffle);
    if (inSibling !== undefined || repeatMode !== 'all') return inSibling;
    return direction === 1 ? this.getFirstWindowIndex(shuffle) : this.getLastWindowIndex(shuffle);
  }

  #findShuffledPlace(childIndex: number, direction: Direction): number {
    const order = this.shuffledIndices;
    if (!order) return childIndex;
    if (order[this.#lastPlace + direction] === childIndex) this.#lastPlace += direction;
    else if (order[this.#lastPlace] !== childIndex) this.#lastPlace = order.indexOf(childIndex);
    return this.#lastPlace;
  }

  /** The first window met when walking the play order from `place`, past any empty children. */
  #enter(place: number, direction: Direction, shuffle: boolean): number | undefined {
    for (; place >= 0 && place < this.childCount; place += direction) {
      const childIndex = (shuffle ? this.shuffledIndices?.[place] : undefined) ?? place;
      const { timeline } = this.getChild(childIndex);
      const inChild = direction === 1 ? timeline.getFirstWindowIndex(shuffle) : timeline.getLastWindowIndex(shuffle);
      if (inChild !== undefined) return this.getWindowOffset(childIndex) + inChild;
    }
    return undefined;
  }

  /** The last child that passes; an empty child shares its offset with the next, so it is never the answer. */
  #findChild(startsAtOrBefore: (childIndex: number) => boolean): number {
    let low = 0;
    let high = this.childCount - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (startsAtOrBefore(middle)) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

function splitAt(separator: string, uid: string): [string, string] {
  const at = uid.indexOf(separator);
  return at < 0 ? [uid, ''] : [uid.slice(0, at), uid.slice(at + 1)];
}

function offsetBy(offset: number, index: number | undefined): number | undefined {
  return index === undefined ? undefined : offset + index;
}
