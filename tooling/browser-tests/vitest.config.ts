import { defineConfig, type ViteUserConfig } from 'vitest/config';

const conditions: string[] = ['@exoweb/source'];

/** The files whose tests a busy processor could fail. */
export const REALTIME_FILES: string = 'test/**/*.realtime.test.ts';

/** A project of browser tests. */
export function browserProject(test: ViteUserConfig['test']): ViteUserConfig {
  return defineConfig({
    resolve: { conditions },
    ssr: { resolve: { conditions } },
    test: {
      globalSetup: 'src/global-setup.ts',
      // Each of Vitest's workers then keeps its browser and its bundles from one file to the next.
      isolate: false,
      testTimeout: 60_000,
      hookTimeout: 60_000,
      expect: { poll: { timeout: 15_000 } },
      ...test,
    },
  });
}

// These tests mostly wait for media to play, so two files share two cores. A third keeps both busy, and saves no time.
export default browserProject({
  name: 'browser',
  include: ['test/**/*.test.ts'],
  exclude: [REALTIME_FILES],
  sequence: { groupOrder: 1 },
  maxWorkers: 2,
});
