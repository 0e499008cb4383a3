import { defineConfig } from 'vitest/config';

const conditions: string[] = ['@exoweb/source'];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    name: 'browser',
    include: ['test/**/*.test.ts'],
    globalSetup: 'src/global-setup.ts',
    // Playback runs in real time, so a test has the machine to itself: after the Node tests, one file at a time.
    sequence: { groupOrder: 1 },
    fileParallelism: false,
    testTimeout: 45_000,
    hookTimeout: 45_000,
    expect: { poll: { timeout: 10_000 } },
  },
});
