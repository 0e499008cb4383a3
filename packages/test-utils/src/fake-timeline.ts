import {
  ForwardingTimeline,
  PlaylistTimeline,
  SingleWindowTimeline,
  type Timeline,
  type WindowOptions,
} from '@exoweb/common';

/** Describes a window of a FakeTimeline. By default it is seekable, 10 s long and has one period. */
export interface FakeWindowOptions extends Partial<WindowOptions> {
  /** Keeps the window's identity from one timeline to the next. By default, its index. */
  readonly uid?: string;
  /** Splits the window into this many equal periods. */
  readonly periodCount?: number;
}

/** A timeline made from short descriptions of its windows. */
export class FakeTimeline extends ForwardingTimeline {
  /** Given one description it is the timeline of one item, and given a list, that of a source with that many windows. */
  constructor(windows: FakeWindowOptions | readonly FakeWindowOptions[] = {}) {
    super(isList(windows) ? concatenate(windows) : createWindow(windows));
  }
}

function isList(windows: FakeWindowOptions | readonly FakeWindowOptions[]): windows is readonly FakeWindowOptions[] {
  return Array.isArray(windows);
}

function concatenate(windows: readonly FakeWindowOptions[]): Timeline {
  return new PlaylistTimeline(
    windows.map((window, index) => ({ uid: window.uid ?? `${index}`, timeline: createWindow(window) })),
  );
}

function createWindow({ uid = 'fake', periodCount, ...window }: FakeWindowOptions): Timeline {
  const options: WindowOptions = {
    mediaItem: { uri: `fake:${uid}`, id: uid },
    durationUs: 10_000_000,
    isSeekable: true,
    ...window,
  };
  if (periodCount === undefined) return new SingleWindowTimeline(options);
  const durationUs = Math.round((options.durationUs ?? 0) / periodCount);
  const periods = Array.from({ length: periodCount }, (_, index) => ({ uid: `${index}`, durationUs }));
  return new SingleWindowTimeline({ ...options, periods });
}
