import { tenths } from '../statistics';

/**
 * Runs each player once a round, so that a change in the machine's speed falls on all alike, and gives each one's results.
 * A run that fails is left out, and fails the command at its end. `describe` gives a run's line of progress.
 */
export async function takeTurns<Name extends string, Result>(
  title: string,
  names: readonly Name[],
  rounds: number,
  run: (name: Name) => Promise<Result>,
  describe: (result: Result) => string,
): Promise<Map<Name, Result[]>> {
  const results = new Map(names.map((name): [Name, Result[]] => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, own] of results) {
      const startMs = performance.now();
      try {
        const result = await run(name);
        own.push(result);
        console.error(`${title}, ${name}: ${describe(result)} (in ${tenths((performance.now() - startMs) / 1000)} s)`);
      } catch (error) {
        console.error(`${title}, ${name}: failed:`, error);
        process.exitCode = 1;
      }
    }
  }
  return results;
}

/** A figure for each player that has results. */
export function byPlayer<Result>(
  results: ReadonlyMap<string, readonly Result[]>,
  summarize: (own: readonly Result[]) => number,
): Record<string, number> {
  return Object.fromEntries(
    [...results].filter(([, own]) => own.length > 0).map(([name, own]) => [name, summarize(own)]),
  );
}
