import { readFileSync } from 'node:fs';
import type { Options } from 'tsup';

interface Manifest {
  readonly exports: Readonly<Record<string, string | { readonly '@exoweb/source'?: string; readonly default: string }>>;
}

/**
 * Builds the package in the working directory as ESM with declarations. Each of its `exports` that has a
 * `@exoweb/source` condition is an entry point, written to the file in `dist/` that its `default` condition names.
 */
export function packageConfig(): Options {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as Manifest;
  const entry: Record<string, string> = {};
  for (const target of Object.values(exports)) {
    if (typeof target === 'string' || target['@exoweb/source'] === undefined) continue;
    entry[target.default.replace(/^\.\/dist\/|\.js$/g, '')] = target['@exoweb/source'];
  }
  return {
    entry,
    format: 'esm',
    target: 'es2022',
    platform: 'neutral',
    // Entry points share chunks, so that a class is one class whichever of them it came from.
    splitting: true,
    sourcemap: true,
    clean: true,
    // Dependencies are built first, and their declarations are quicker to read than their source.
    // Checking the types is left to `npm run typecheck`; here it would nearly double the time.
    dts: { compilerOptions: { customConditions: [], noCheck: true } },
  };
}
