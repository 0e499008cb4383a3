import type { Trace, TraceEvent } from '../screen-trace';
import { tenths } from '../statistics';
import type { Span } from './run';

/** What `describeSpan` needs in a trace. */
export const TRACE_CATEGORIES: readonly string[] = [
  'devtools.timeline',
  'disabled-by-default-devtools.timeline',
  'media',
  'webaudio',
  'v8',
];

const MIN_TASK_US: number = 1500;
const REQUEST_STEPS: Readonly<Record<string, string>> = {
  ResourceSendRequest: 'request',
  ResourceReceiveResponse: 'reply',
};

/** A line for each request, reply and long task of the page's process during a span, with CPU time beside each. */
export function describeSpan({ events, toPageMs }: Trace, { startMs, durationMs }: Span): string[] {
  const { pid } = events.find(({ name }) => name === 'start')!;
  const own = events.filter((event) => event.pid === pid);
  const threads = new Map(own.filter(({ name }) => name === 'thread_name').map(({ tid, args }) => [tid, args.name]));
  const urls = new Map<string | undefined, string>();
  const describe = (event: TraceEvent): string | undefined => {
    const { url, requestId } = event.args.data ?? {};
    if (url && requestId) urls.set(requestId, url.slice(url.lastIndexOf('/') + 1));
    if (event.name in REQUEST_STEPS) return `${REQUEST_STEPS[event.name]} ${urls.get(requestId) ?? ''}`;
    if (event.name !== 'RunTask' || (event.dur ?? 0) < MIN_TASK_US) return undefined;
    const inside = own
      .filter(
        ({ tid, ts, name }) => tid === event.tid && ts >= event.ts && ts < event.ts + event.dur! && name !== 'RunTask',
      )
      .sort((a, b) => (b.dur ?? 0) - (a.dur ?? 0));
    const names = [...new Set(inside.map(({ name, args }) => args.data?.functionName || name))].slice(0, 4);
    return `${tenths(event.dur! / 1000)} ms, ${tenths((event.tdur ?? 0) / 1000)} on a core: ${names.join(', ')}`;
  };
  const lines = own.flatMap((event) => {
    const atMs = toPageMs(event.ts) - startMs;
    const text = atMs > -5 && atMs < durationMs ? describe(event) : undefined;
    return text ? [`${atMs.toFixed(1).padStart(7)}  ${(threads.get(event.tid) ?? '').padEnd(26)} ${text}`] : [];
  });
  return [...lines, `${durationMs.toFixed(1).padStart(7)}  the frame is on screen`];
}
