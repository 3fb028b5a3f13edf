import { readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const REAL = '**/*.real.test.ts';
const RELEASE = 'test/release/*.test.ts';
const ALWAYS_EXCLUDED = ['**/node_modules/**', '**/dist/**'];

const SERVER = new URL('apps/server/src/', import.meta.url);
/** A test of the server that matches this changes or reads what its modules keep: the log, the metrics or the clock. */
const SHARES_STATE = /vi\.(mock|spyOn|stub|useFake)|\/(log|metrics|clock|in-process-server|testing\/watch)\.ts/;
/** Each of these gets a process of its own, which costs a second. The first two replace a module. */
const ISOLATED = [
  'apps/client/src/files/read.test.ts',
  'packages/feeds/src/reader/binary-formats.test.ts',
  ...readdirSync(SERVER, { recursive: true })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => name.endsWith('.test.ts') && SHARES_STATE.test(readFileSync(new URL(name, SERVER), 'utf8')))
    .map((name) => `apps/server/src/${name}`),
];

/** Vitest takes a long file for a slow one. These are short and slow, and would leave a core idle at the end. */
const SLOW = /\/(recording|compose|manual|tracking|watch-service|no-overlap|labels-in-gestures|planning-gain)\.test\./;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => (SLOW.test(moduleId) ? 0 : 1);
    // A worker is used again only within a project, so projects stay together.
    return (await super.sort(files)).sort((a, b) => a.project.name.localeCompare(b.project.name) || rank(a) - rank(b));
  }
}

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
    // Many tests mostly wait for a server or a page, so two cores are kept busy only by more workers than that.
    maxWorkers: 4,
    sequence: { sequencer: SlowFirst },
    projects: [
      project('browser', 180, { include: ['e2e/**/*.test.ts'], exclude: [REAL] }),
      project('isolated', 90, { include: ISOLATED, exclude: [REAL], isolate: true }),
      project('unit', 90, { include: ['**/*.test.ts'], exclude: [REAL, RELEASE, 'e2e/**', ...ISOLATED] }),
      project('real', 900, { include: [REAL], isolate: true }),
      project('release', 180, { include: [RELEASE] }),
    ],
  },
});
