import { parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Origin } from '@exoweb/origin';
import { build } from 'esbuild';

const bundles: Map<string, Promise<string>> = new Map();

/** Bundles a TypeScript entry, taking workspace packages from their source. Imports of `/player/*` are left alone. */
export function bundle(entry: URL, format: 'esm' | 'iife' = 'esm'): Promise<string> {
  const key = `${format} ${entry.href}`;
  const text =
    bundles.get(key) ??
    build({
      entryPoints: [fileURLToPath(entry)],
      bundle: true,
      write: false,
      format,
      target: 'es2022',
      conditions: ['@exoweb/source'],
      external: ['/player/*'],
      logLevel: 'silent',
    }).then(({ outputFiles }) => outputFiles.map((file) => file.text).join(''));
  bundles.set(key, text);
  return text;
}

/** Serves the bundle of a page, worker or worklet entry at `path`, by default `/bundles/<name>.js`. Returns the path. */
export async function serveBundle(
  origin: Origin,
  entry: URL,
  path: string = `/bundles/${parse(fileURLToPath(entry)).name}.js`,
): Promise<string> {
  origin.route(path, await bundle(entry));
  return path;
}
