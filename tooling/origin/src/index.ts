export type { Route } from './content';
export type { Fault } from './faults';
export type { LinkOptions, TraceStep } from './link';
export type { DashOptions } from './live/dash-manifest';
export { LiveDataSource, type LiveDataSourceOptions } from './live/live-data-source';
export { LiveStream, type LiveOptions, type LiveVariant } from './live/live-stream';
export { startOrigin, type LoggedRequest, type Origin, type OriginOptions } from './origin';
export type { StationOptions } from './station';
