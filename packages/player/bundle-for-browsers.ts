import { join, resolve } from 'node:path';
import { build, transform } from 'esbuild';
import { rollup, type Plugin } from 'rollup';

const ENTRIES: readonly string[] = ['exoweb', 'exoweb-worker'];
const TARGET: string = 'es2022';

/**
 * Bundles the page's and the worker's entries into `folder`. Run it from this package.
 *
 * esbuild makes a chunk for each set of formats that share some code, and a worker fetches and compiles those one by
 * one: two dozen before a first frame. Rollup knows what is loaded already when a format is asked for, and joins them.
 */
export async function bundleForBrowsers(folder: string): Promise<void> {
  const outdir = resolve(folder);
  const { outputFiles } = await build({
    entryPoints: ENTRIES.map((name) => `src/${name}.ts`),
    outdir,
    write: false,
    bundle: true,
    splitting: true,
    format: 'esm',
    target: TARGET,
    sourcemap: 'external',
    // From source, unused code is found module by module, and the maps lead to TypeScript.
    conditions: ['@exoweb/source'],
  });
  const pieces = new Map(outputFiles.map(({ path, text }) => [path, text]));
  const plugin: Plugin = {
    name: 'esbuild-pieces',
    resolveId: (specifier) => resolve(outdir, specifier),
    load: (path) => ({ code: pieces.get(path)!, map: pieces.get(`${path}.map`) }),
    renderChunk: (code) => transform(code, { minify: true, format: 'esm', target: TARGET, sourcemap: true }),
  };
  const bundle = await rollup({ input: ENTRIES.map((name) => join(outdir, `${name}.js`)), plugins: [plugin] });
  await bundle.write({
    dir: outdir,
    sourcemap: true,
    chunkFileNames: ({ name }) => `${name.replace(/-[A-Z\d]{8}$/, '')}-[hash].js`,
  });
  await bundle.close();
}
