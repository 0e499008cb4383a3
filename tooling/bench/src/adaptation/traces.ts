import type { LinkOptions, TraceStep } from '@exoweb/origin';

/** How long each player is watched for, from the call that makes it. */
export const WATCH_MS: number = 80_000;

/** In Mbit/s, for two seconds each: a mean of 2.6, with two fades to about the lowest quality. */
const MOBILE: readonly number[] = [
  3.1, 2.4, 3.8, 4.6, 3.3, 2.2, 2.9, 1.7, 1.1, 0.6, 0.9, 1.8, 2.7, 2.1, 3.4, 4.9, 5.6, 4.2, 3.0, 3.7, 2.5, 1.9, 2.8,
  1.4, 0.7, 0.4, 0.5, 1.2, 2.0, 1.6, 2.6, 3.5, 2.9, 4.4, 3.6, 2.3, 3.2, 1.8, 2.7, 3.0,
];

/** The links that the players are compared on. */
export const LINKS: Readonly<Record<string, LinkOptions>> = {
  steps: { delayMs: 40, trace: [6, 1.2, 3, 8].map((megabits) => step(20, megabits)) },
  mobile: { delayMs: 80, trace: MOBILE.map((megabits) => step(2, megabits)) },
  outage: { delayMs: 40, trace: [step(25, 4), step(15, 0), step(40, 4)] },
};

function step(seconds: number, megabits: number): TraceStep {
  return { durationMs: seconds * 1000, bitsPerSecond: megabits * 1e6 };
}
