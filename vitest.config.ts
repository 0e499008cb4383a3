import { defineConfig } from 'vitest/config';

const conditions: string[] = ['@exoweb/source'];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: { include: ['packages/*/test/**/*.test.ts', 'tooling/{engine-tests,origin,fixtures}/test/**/*.test.ts'] },
});
