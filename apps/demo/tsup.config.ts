import { defineConfig } from 'tsup';

export default defineConfig({
  entry: ['src/main.ts', 'src/feed.ts', 'src/worker.ts'],
  format: 'esm',
  target: 'es2022',
  platform: 'browser',
  // Each page's import map points these at the player's own browser build. A worker has no import map, so it is bundled.
  external: [/^@exoweb\/player(\/ui)?$/],
  noExternal: [/^(?!@exoweb\/player(\/ui)?$)/],
  esbuildOptions: (options) => void (options.conditions = ['@exoweb/source']),
  minify: true,
  publicDir: true,
  sourcemap: true,
  clean: true,
});
