export type { Route } from './content';
export type { Fault } from './faults';
export type { LinkOptions } from './link';
export { startOrigin, type LoggedRequest, type Origin, type OriginOptions } from './origin';
export type { StationOptions } from './station';
