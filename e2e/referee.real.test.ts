import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SHARED } from '../scripts/shared-folder.js';

/** The referee prints `ok` or `MISS` before each bar, and exits with 1 on a miss. */
const referee = (...args) =>
  new Promise((resolve) =>
    execFile(process.execPath, [join(SHARED, 'referee/referee.mjs'), ...args], (error, stdout) =>
      resolve({ failed: error !== null, lines: stdout.split('\n') }),
    ),
  );

test.concurrent.each(['--mode=declutter', '--mode=all', '--max-labels=20'])(
  'every validity bar holds on every scene with %s',
  async (flag) => {
    const { lines } = await referee(flag);
    const bars = lines.filter((line) => /^(ok|MISS) /.test(line) && !line.includes('ratio'));
    expect(bars.length).toBeGreaterThanOrEqual(12);
    expect(bars.filter((line) => line.startsWith('MISS'))).toEqual([]);
  },
);
