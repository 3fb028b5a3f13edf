import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const REAL = '**/*.real.test.ts';
const RELEASE = 'test/release/*.test.ts';
const ALWAYS_EXCLUDED = ['**/node_modules/**', '**/dist/**'];
/** These get a process for each file: the server's modules keep state, and the others replace a module. */
const ISOLATED = [
  'apps/server/**/*.test.ts',
  'apps/client/src/files/read.test.ts',
  'packages/feeds/src/reader/binary-formats.test.ts',
];

// Time-outs only catch hangs, so they are long enough for a slow, busy machine.
const project = (name, seconds, { include, exclude = [], isolate = false }) => ({
  test: {
    name,
    include,
    exclude: [...ALWAYS_EXCLUDED, ...exclude],
    isolate,
    // No test may see the tables that this machine's user has downloaded.
    env: { XDG_DATA_HOME: join(tmpdir(), 'datablock-tests-have-no-data') },
    testTimeout: seconds * 1000,
    hookTimeout: seconds * 1000,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('browser', 180, { include: ['e2e/**/*.test.ts'], exclude: [REAL] }),
      project('isolated', 90, { include: ISOLATED, exclude: [REAL], isolate: true }),
      project('unit', 90, { include: ['**/*.test.ts'], exclude: [REAL, RELEASE, 'e2e/**', ...ISOLATED] }),
      project('real', 900, { include: [REAL], isolate: true }),
      project('release', 180, { include: [RELEASE] }),
    ],
  },
});
