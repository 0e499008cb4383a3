import { defineConfig } from 'tsup';

// @exoweb/player stays a bare import, which the page's import map points at the player's own browser build.
export default defineConfig({
  entry: ['src/main.ts'],
  format: 'esm',
  target: 'es2022',
  platform: 'browser',
  publicDir: true,
  sourcemap: true,
  clean: true,
});
