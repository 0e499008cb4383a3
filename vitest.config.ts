import { defineConfig } from 'vitest/config';

const conditions: string[] = ['@exoweb/source'];

export default defineConfig({
  test: {
    projects: [
      {
        resolve: { conditions },
        ssr: { resolve: { conditions } },
        test: {
          name: 'node',
          include: ['{packages,tooling}/*/test/**/*.test.ts'],
          exclude: ['**/node_modules/**', 'tooling/browser-tests/**'],
          testTimeout: 20_000,
        },
      },
      'tooling/browser-tests/vitest.config.ts',
    ],
  },
});
