import { defineConfig } from 'vitest/config';

const REAL = '**/*.real.test.ts';
const ALWAYS_EXCLUDED = ['**/node_modules/**', '**/dist/**'];

// Time-outs only catch hangs, so they are long enough for a slow, busy machine.
const project = (name, include, exclude, seconds) => ({
  test: {
    name,
    include,
    exclude: [...ALWAYS_EXCLUDED, ...exclude],
    testTimeout: seconds * 1000,
    hookTimeout: seconds * 1000,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('unit', ['**/*.test.ts'], [REAL, 'e2e/**'], 90),
      project('browser', ['e2e/**/*.test.ts'], [REAL], 180),
      project('real', [REAL], [], 300),
    ],
  },
});
