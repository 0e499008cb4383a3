import type { Rig } from './rig/rig';

/** What the command line asks of a suite. */
export interface SuiteOptions {
  /** How many runs of each player to take the medians of. */
  readonly runs: number;
  /** Asks for a shorter version, whose figures are only a guide. */
  readonly isQuick: boolean;
  /** Asks for an account of where Exoweb spends its time, in place of rows. */
  readonly isTracing: boolean;
  /** How long to play for, in a suite that plays for long. */
  readonly minutes: number | undefined;
  /** Those of a suite's parts that `--part` leaves in. */
  pickParts<Part extends string>(parts: readonly Part[]): Part[];
  /** Those of the players that `--only` leaves in. */
  pickPlayers<Name extends string>(names: readonly Name[]): Name[];
  /** Those of the formats that `--format` leaves in. */
  pickFormats<Format extends { readonly name: string }>(formats: readonly Format[]): Format[];
}

/** A bound on Exoweb's figure: a ratio to the best peer's, or a value in the row's unit. Reaching it meets it. */
export type Target = { readonly ratio: number } | { readonly absolute: number };

/** One figure, for each player that has it. */
export interface Row {
  readonly figure: string;
  readonly unit: string;
  /** By player. All but `Exoweb` are peers. */
  readonly medians: Readonly<Record<string, number>>;
  /** A row with none is only shown. */
  readonly target?: Target;
  /** Makes the highest figure the best, and the target a floor. */
  readonly isHigherBetter?: boolean;
}

/** A benchmark that `main.ts` runs. It is the export `suite` of `<name>/suite.ts`. */
export interface Suite {
  /** Gives rows as they become known. Throws if a run was not as its method says. */
  measure(rig: Rig, options: SuiteOptions): AsyncIterable<Row>;
}
