import { PlaybackError, type Clock } from '@exoweb/common';
import type { DataReader, DataSource, DataSpec } from '@exoweb/datasource';
import type { LoadInfo, LoadOutcome, LoadPurpose } from './analytics-report';
import type { AnalyticsReporter, ReportSubject } from './analytics-reporter';

/** What is known of some requests, and whose they are. */
export interface LoadLabel extends Partial<LoadPurpose> {
  readonly subject?: ReportSubject;
}

/** The part of a MediaSourceContext that loads are reported with. */
export interface LoadObserver {
  readonly clock: Clock;
  readonly analytics?: AnalyticsReporter;
}

/** A DataSource that reports its requests, or leads to one that does. */
export interface ObservedDataSource extends DataSource {
  readonly observer?: LoadObserver;
}

/** The label rides on the spec, so that it gets through retries and whatever else lies between two observed sources. */
interface LabelledSpec extends DataSpec {
  readonly label?: LoadLabel;
}

const MAX_DATA_URI_LENGTH: number = 64;
/** A file may be one request that lasts as long as it plays. */
const PROGRESS_INTERVAL_MS: number = 1000;

let loadCount: number = 0;

/**
 * Gives a DataSource whose requests are reported to analytics; put retries around it, so that each attempt is seen. Pass
 * the source's context as `observer`. A DataSource that is observed already needs none, and only gains the label.
 */
export function observeLoads(dataSource: DataSource, label: LoadLabel, observer?: LoadObserver): DataSource {
  const inner = (dataSource as ObservedDataSource).observer;
  const used = inner ?? observer;
  if (!used) return dataSource;
  const open = (spec: LabelledSpec, signal: AbortSignal): Promise<DataReader> => {
    if (!used.analytics?.isActive || signal.aborted) return dataSource.open(spec, signal);
    const { label: outer, ...plain } = spec;
    const merged = { ...label, ...outer };
    if (inner) return dataSource.open({ ...plain, label: merged } as LabelledSpec, signal);
    return openAndReport(dataSource, plain, signal, merged, used);
  };
  return { observer: used, open } as ObservedDataSource;
}

async function openAndReport(
  dataSource: DataSource,
  spec: DataSpec,
  signal: AbortSignal,
  { subject, ...purpose }: LoadLabel,
  { clock, analytics }: LoadObserver,
): Promise<DataReader> {
  const { uri, position: rangeStart = 0, length: rangeLength } = spec;
  const load: LoadInfo = {
    kind: 'other',
    ...purpose,
    loadId: ++loadCount,
    uri: /^data:/i.test(uri) ? uri.slice(0, MAX_DATA_URI_LENGTH) : uri,
    rangeStart,
    rangeLength,
    isRetry: spec.previousError !== undefined,
  };
  const startMs = clock.nowMs();
  let waitingSinceMs: number | undefined;
  let waitedMs = 0;
  let latencyMs: number | undefined = undefined;
  let bytes = 0;
  let expectedBytes = Infinity;
  let reportedMs = startMs;
  let isOver = false;

  const tell = (type: 'loadProgress' | 'loadCompleted' | 'loadCancelled' | PlaybackError): void => {
    if (isOver) return;
    isOver = type !== 'loadProgress';
    if (isOver) signal.removeEventListener('abort', onAbort);
    const nowMs = (reportedMs = clock.nowMs());
    const transferMs = waitedMs + nowMs - (waitingSinceMs ?? nowMs);
    const outcome: LoadOutcome = { ...load, bytes, elapsedMs: nowMs - startMs, transferMs, latencyMs };
    const result = typeof type === 'string' ? { type } : { type: 'loadFailed' as const, error: type.toJSON() };
    analytics?.report({ ...result, ...outcome }, subject);
  };
  // A reader that has every byte may close without asking for the end.
  const onAbort = (): void => tell(bytes >= expectedBytes ? 'loadCompleted' : 'loadCancelled');
  const waitFor = async <Result>(step: () => Promise<Result>): Promise<Result> => {
    const sinceMs = (waitingSinceMs = clock.nowMs());
    try {
      return await step();
    } catch (thrown) {
      tell(PlaybackError.from(thrown));
      throw thrown;
    } finally {
      waitedMs += clock.nowMs() - sinceMs;
      waitingSinceMs = undefined;
    }
  };

  analytics?.report({ type: 'loadStarted', ...load }, subject);
  signal.addEventListener('abort', onAbort);
  const reader = await waitFor(() => dataSource.open(spec, signal));
  const { totalLength, headers, hasRanges } = reader;
  latencyMs = waitedMs;
  expectedBytes = Math.min(rangeLength ?? Infinity, (totalLength ?? Infinity) - rangeStart);
  const read = async (): Promise<Uint8Array | undefined> => {
    const piece = await waitFor(() => reader.read());
    bytes += piece?.length ?? 0;
    if (!piece) tell('loadCompleted');
    else if (clock.nowMs() >= reportedMs + PROGRESS_INTERVAL_MS) tell('loadProgress');
    return piece;
  };
  return { uri: reader.uri, totalLength, headers, hasRanges, read };
}
