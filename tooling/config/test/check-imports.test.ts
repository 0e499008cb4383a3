import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkImports } from '../src/imports/check-imports';
import { findCycles } from '../src/imports/find-cycles';
import { LAYERS } from '../src/imports/layers';

function check(name, dependencies, sources = {}) {
  const root = mkdtempSync(join(tmpdir(), 'exoweb-imports-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (file, text) => {
    const path = join(root, 'packages', name, file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  };
  write('package.json', JSON.stringify({ dependencies: Object.fromEntries(dependencies.map((key) => [key, '*'])) }));
  for (const [file, text] of Object.entries(sources)) write(`src/${file}`, text);
  return checkImports(root);
}

test('the table itself has no cycle', () => {
  expect(findCycles(new Map(Object.entries(LAYERS)))).toEqual([]);
});

test('accepts declared imports that point up the table', () => {
  const source = `import '@exoweb/extractor/mp4'; import 'parser/lite'; import './b'; // import '@exoweb/ui';`;
  expect(check('source-hls', ['@exoweb/extractor', 'parser'], { 'a.ts': source, 'b.ts': '' })).toEqual([]);
});

test.each([
  `import { a } from '@exoweb/exoplayer';`,
  `import type { A } from '@exoweb/exoplayer';`,
  `export * from '@exoweb/exoplayer/deep';`,
  `const load = () => import('@exoweb/exoplayer');`,
  `type A = import('@exoweb/exoplayer').A;`,
])('refuses %s in ui', (source) => {
  expect(check('ui', [], { 'a.ts': source })).toEqual(['packages/ui/src/a.ts may not import @exoweb/exoplayer']);
});

test.each([
  ['player', '@exoweb/test-utils'],
  ['common', 'some-library'],
])('refuses a dependency of %s on %s', (name, dependency) => {
  expect(check(name, [dependency])).toEqual([`packages/${name}/package.json may not depend on ${dependency}`]);
});

test.each([
  ['node:fs', 'not among its package'],
  ['@exoweb/common', 'not among its package'],
  ['../../common/src/clock', 'reaches outside'],
])('refuses an import of %s by a package that does not depend on it', (specifier, message) => {
  expect(check('worker', [], { 'a.ts': `import '${specifier}';` })).toEqual([expect.stringContaining(message)]);
});

test('refuses a package that is not in the table', () => {
  expect(check('extras', [])).toEqual([expect.stringContaining('not in the table')]);
});

test.each(['..', '../index', '../index.js'])('names the files of a cycle through %s', (specifier) => {
  const sources = { 'index.ts': `export * from './a';`, 'a/index.ts': `import { type A } from '${specifier}';` };
  expect(check('ui', [], sources)).toEqual([
    'import cycle: packages/ui/src/a/index.ts -> packages/ui/src/index.ts -> packages/ui/src/a/index.ts',
  ]);
});

test('allows types to refer to each other', () => {
  expect(check('ui', [], { 'a.ts': `import './b';`, 'b.ts': `import type { A } from './a';` })).toEqual([]);
});
