import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { findCycles } from './find-cycles';
import { LAYERS, SELF_CONTAINED } from './layers';
import { readImports, type Import } from './read-imports';

type Manifest = Partial<Record<'dependencies' | 'peerDependencies' | 'optionalDependencies', Record<string, string>>>;

/** The imports of each source file, by its path from the repository's root. */
type Sources = ReadonlyMap<string, readonly Import[]>;

const SCOPE: string = '@exoweb/';

/**
 * Checks a repository's imports and returns a line for each problem. Under `packages/`, imports and dependencies must
 * follow {@link LAYERS}. In any `src/`, files must not import each other in a cycle that is there at run time.
 */
export function checkImports(root: string): string[] {
  return ['packages', 'apps', 'tooling'].flatMap((group) =>
    list(join(root, group))
      .filter((name) => existsSync(join(root, group, name, 'package.json')))
      .flatMap((name) => {
        const sources = readSources(root, `${group}/${name}/src`);
        return [...(group === 'packages' ? checkLayer(root, name, sources) : []), ...checkCycles(sources)];
      }),
  );
}

function list(directory: string, recursive: boolean = false): string[] {
  return existsSync(directory) ? readdirSync(directory, { recursive, encoding: 'utf8' }).sort() : [];
}

function readSources(root: string, directory: string): Sources {
  const files = list(join(root, directory), true)
    .filter((file) => file.endsWith('.ts'))
    .map((file) => posix.join(directory, ...file.split(sep)));
  return new Map(files.map((file) => [file, readImports(join(root, file))]));
}

function checkLayer(root: string, name: string, sources: Sources): string[] {
  const layer = LAYERS[name];
  if (!layer) return [`packages/${name} is not in the table in tooling/config/src/imports/layers.ts`];
  const isAllowed = (dependency: string): boolean =>
    dependency.startsWith(SCOPE) ? layer.includes(dependency.slice(SCOPE.length)) : !SELF_CONTAINED.includes(name);

  const manifestPath = `packages/${name}/package.json`;
  const manifest = JSON.parse(readFileSync(join(root, manifestPath), 'utf8')) as Manifest;
  const declared = Object.keys({
    ...manifest.dependencies,
    ...manifest.peerDependencies,
    ...manifest.optionalDependencies,
  });
  const problems = declared
    .filter((dependency) => !isAllowed(dependency))
    .map((dependency) => `${manifestPath} may not depend on ${dependency}`);

  for (const [file, imports] of sources) {
    for (const { specifier } of imports) {
      const dependency = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
      if (specifier.startsWith('.')) {
        if (!resolve(file, specifier).startsWith(`packages/${name}/src/`)) {
          problems.push(`${file} reaches outside its package's source with ${specifier}`);
        }
      } else if (!isAllowed(dependency)) {
        problems.push(`${file} may not import ${dependency}`);
      } else if (!declared.includes(dependency)) {
        problems.push(`${file} imports ${dependency}, which is not among its package's dependencies`);
      }
    }
  }
  return problems;
}

function checkCycles(sources: Sources): string[] {
  const edges = new Map<string, string[]>();
  for (const [file, imports] of sources) {
    const targets = imports
      .filter(({ specifier, isErased }) => specifier.startsWith('.') && !isErased)
      .map(({ specifier }) => resolve(file, specifier).replace(/\.[jt]s$|\/$/, ''))
      .flatMap((base) => [`${base}.ts`, `${base}/index.ts`].find((candidate) => sources.has(candidate)) ?? []);
    edges.set(file, targets);
  }
  return findCycles(edges).map((cycle) => `import cycle: ${cycle.join(' -> ')}`);
}

function resolve(file: string, specifier: string): string {
  return posix.join(posix.dirname(file), specifier.endsWith('.') ? `${specifier}/` : specifier);
}
