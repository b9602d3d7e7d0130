import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  resolve: { alias: { '#built': fileURLToPath(new URL('.cache/built', import.meta.url)) } },
  test: {
    include: [`test/**/*.${['slow', 'packed'].includes(mode) ? mode : 'test'}.ts`],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: mode === 'slow' ? 1_800_000 : 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
}));
