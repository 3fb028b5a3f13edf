import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SHARED } from '../scripts/shared-folder.js';

/** The referee prints `ok` or `MISS` before each bar, and exits with 1 on a miss. */
const judge = (script, ...args) =>
  new Promise((resolve) =>
    execFile(process.execPath, [join(SHARED, 'referee', script), ...args], (error, stdout) => {
      // These are the figures of docs/benchmarks.md.
      console.log([script, ...args].join(' '), stdout.replace(/^ok .*: 0\n/gm, ''));
      resolve({ failed: error !== null, lines: stdout.split('\n') });
    }),
  );
const referee = (...args) => judge('referee.mjs', ...args);

test.concurrent.each(['--mode=declutter', '--mode=all', '--max-labels=20', '--roomy'])(
  'every bar holds on every scene with %s',
  async (flag) => {
    const { failed, lines } = await referee(flag);
    expect(lines.filter((line) => line.startsWith('MISS'))).toEqual([]);
    expect([failed, lines.filter((line) => line.startsWith('ok')).length >= 28]).toEqual([false, true]);
  },
);

test('longer leaders make half as many labels again readable on baltic', async () => {
  const readable = async (leader) => {
    const { failed, lines } = await referee('baltic', '--mode=all', `--leader=${leader}`);
    expect(failed).toBe(false);
    return Number(lines.find((line) => line.includes('ours')).split('│')[3]);
  };
  const [short, long] = await Promise.all([12, 48].map(readable));
  expect(long).toBeGreaterThanOrEqual(1.5 * short);
});

test('buses and ships are drawn nearer to their next fixes than by holding still or going straight on', async () => {
  const { failed, lines } = await judge('prediction.mjs');
  expect(lines.filter((line) => line.startsWith('MISS'))).toEqual([]);
  expect([failed, lines.filter((line) => line.startsWith('ok')).length]).toEqual([false, 9]);
});
