import { basename, join, resolve } from 'node:path';
import { build, transform, type PluginBuild } from 'esbuild';
import { rollup, type ManualChunkMeta, type Plugin, type RenderedChunk } from 'rollup';
import type { LikelyCode } from './src/protocol';

const PAGE: string = 'exoweb';
const WORKER: string = 'exoweb-worker';
const UI: string = 'exoweb-ui';
const ANALYTICS: string = 'exoweb-analytics';
const ENTRIES: readonly string[] = [PAGE, WORKER];
const TARGET: string = 'es2022';
const ENGINE: string = 'start-engine';
/** The containers that streams come in. What they share with other formats is kept in as few files as can be. */
const FAVOURED: readonly string[] = ['mp4-extractor', 'ts-extractor'];
const HLS: string = 'hls-media-source';
const DASH: string = 'dash-media-source';
const SMOOTH: string = 'smooth-streaming-media-source';
/** Code that mostly runs before a first frame. Chromium caches only what it compiles up front, so it is told to do all. */
const EAGER: readonly string[] = [
  PAGE,
  'common',
  ENGINE,
  HLS,
  DASH,
  SMOOTH,
  'shared-streaming',
  'shared-ts',
  'shared-mp4-ts',
];
/** What the worker fetches for each of the page's hints. */
const HINTED: Readonly<Record<LikelyCode, readonly string[]>> = {
  hls: [HLS],
  'hls-segments': ['ts-reader'],
  dash: [DASH],
  smooth: [SMOOTH],
  mp4: ['mp4-extractor'],
};

/**
 * Bundles the page's, the worker's and the UI's entries into `folder`. Run it from this package.
 *
 * esbuild makes a piece for each set of formats that share some code, and a file costs a worker about a millisecond even
 * from the cache. So Rollup joins the pieces again, knowing what is loaded already when a format is asked for.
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
    name: 'join-pieces',
    resolveId: (specifier) => resolve(outdir, specifier),
    load: (path) => ({ code: pieces.get(path)!, map: pieces.get(`${path}.map`) }),
    renderDynamicImport({ chunk, getTargetChunkImports }) {
      // A browser would learn of a chunk's own imports only once it had fetched the chunk.
      const others = (getTargetChunkImports() ?? []).filter((each) => each.type === 'internal' && each.chunk !== chunk);
      const preloads = others.map(({ resolvedImportPath }) => `import(${resolvedImportPath}).catch(() => {}), `);
      return { left: `(${preloads.join('')}import(`, right: '))' };
    },
    renderChunk(rendered, chunk, _options, { chunks }) {
      const code = chunk.name === WORKER ? rendered + listenForHints(chunks) : rendered;
      const banner = EAGER.includes(nameOf(chunk.name)) ? '//# allFunctionsCalledOnLoad' : '';
      return transform(code, { banner, minify: true, format: 'esm', target: TARGET, sourcemap: true });
    },
  };
  const bundle = await rollup({ input: ENTRIES.map((name) => join(outdir, `${name}.js`)), plugins: [plugin] });
  const { output } = await bundle.write({
    dir: outdir,
    sourcemap: true,
    chunkFileNames: ({ name }) => `${nameOf(name)}-[hash].js`,
    manualChunks: chooseChunk,
    onlyExplicitManualChunks: true,
  });
  await bundle.close();
  await bundleUi(outdir, (output.find(({ name }) => name === PAGE) as RenderedChunk).imports);
  // It shares no code with the player, so it is built alone and changes nothing that a page without it fetches.
  await build({
    entryPoints: [`src/${ANALYTICS}.ts`],
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: TARGET,
    sourcemap: true,
    conditions: ['@exoweb/source'],
  });
}

/**
 * Bundles the UI on top of the page's finished entry, whose own imports are `pageImports`. As a third entry beside the
 * others it would cut their pieces differently, and a page without it would pay for that.
 */
async function bundleUi(outdir: string, pageImports: readonly string[]): Promise<void> {
  const page = `./${PAGE}.js`;
  const setup = (bundler: PluginBuild): void => {
    bundler.onResolve({ filter: /\/(create-player|exoweb)(\.js)?$/ }, () => ({ path: page, external: true }));
    // There must be one PlaybackError, for `instanceof`. What else the UI takes from the package has no identity.
    bundler.onResolve({ filter: /^@exoweb\/common$/ }, ({ path, namespace }) =>
      namespace === PAGE ? undefined : { path, namespace: PAGE },
    );
    bundler.onLoad({ filter: /./, namespace: PAGE }, () => ({
      contents: `export * from '@exoweb/common'; export { PlaybackError, SeekParameters } from '${page}';`,
      resolveDir: resolve('.'),
    }));
  };
  await build({
    entryPoints: [`src/${UI}.ts`],
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: TARGET,
    sourcemap: true,
    conditions: ['@exoweb/source'],
    // Named here, they are fetched beside the page's entry and not a round trip after it.
    banner: { js: pageImports.map((file) => `import"./${file}";`).join('') },
    plugins: [{ name: 'share-the-page-entry', setup }],
  });
}

/** The name of one of esbuild's pieces, without its hash. */
function nameOf(path: string): string {
  return basename(path, '.js').replace(/-[A-Z\d]{8}$/, '');
}

/** The worker's answer to a CodeHint. Otherwise each format's code is asked for only once the code before it has run. */
function listenForHints(chunks: Readonly<Record<string, RenderedChunk>>): string {
  const filesOf = (name: string): string[] => {
    const chunk = Object.values(chunks).find((each) => nameOf(each.name) === name);
    if (!chunk) throw new Error(`a hint names ${name}, which is not in the bundle`);
    return [...chunk.imports, chunk.fileName].map((file) => `./${file}`);
  };
  const files = Object.entries(HINTED).map(([code, names]) => [code, [...new Set(names.flatMap(filesOf))]]);
  return `
    addEventListener('message', ({ data }) => {
      for (const file of ${JSON.stringify(Object.fromEntries(files))}[data.code] ?? []) import(file).catch(() => {});
    });`;
}

/** Groups the shared pieces by who needs them, so that no favoured container fetches a byte more. */
function chooseChunk(id: string, { getModuleInfo }: ManualChunkMeta): string | undefined {
  if (nameOf(id) === ENGINE) return ENGINE;
  if (nameOf(id) !== 'chunk') return undefined;
  const importers = new Set([id]);
  for (const each of importers) for (const importer of getModuleInfo(each)!.importers) importers.add(importer);
  const names = [...importers].map(nameOf);
  if (names.includes(PAGE)) return 'common';
  if (names.includes(ENGINE)) return ENGINE;
  const users = FAVOURED.filter((name) => names.includes(name));
  if (users.length > 0) return `shared-${users.join('-').replaceAll('-extractor', '')}`;
  return names.includes(HLS) && names.includes(DASH) ? 'shared-streaming' : undefined;
}
