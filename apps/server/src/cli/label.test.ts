import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runCli, spawnCli } from '../testing/cli.ts';
import { temporaryFile, tracksCsv } from '../testing/files.ts';

const NOON = Date.UTC(2024, 4, 1, 12) / 1000;

async function label(...flags) {
  const { code, stdout, stderr } = await runCli(['label', temporaryFile('a.csv.gz', gzipSync(tracksCsv())), ...flags]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

test('with no flags, prints the whole file in a view that holds it', async () => {
  const frames = await label();
  expect(frames.map(({ t }) => t - NOON)).toEqual(Array.from({ length: 601 }, (_, i) => i));
  expect(frames.filter(({ targets }) => targets.length !== 3)).toEqual([]);
  expect(frames[300].targets.every(({ label }) => label)).toBe(true);
});

test('obeys the view, the times, the size and the cap', async () => {
  const frames = await label(
    ...'--causal --center -7.4,50.1 --zoom=8 --size=800x600 --from=2024-05-01T12:05:00Z --duration=10'.split(' '),
    ...'--fps=0.5 --mode=declutter --symbols=cover --label-size=84x42 --leader=20 --max-labels=2'.split(' '),
  );
  expect(frames.map(({ t }) => t - NOON)).toEqual([300, 302, 304, 306, 308]);
  const middle = frames[0].targets.find(({ id }) => id === 'a1');
  expect(middle).toMatchObject({ x: expect.closeTo(400, 0), y: expect.closeTo(300, 0), w: 84, h: 42 });
  expect(frames.map(({ targets }) => targets.filter(({ label }) => label).length)).toEqual([2, 2, 2, 2, 2]);
});

test('a snapshot is one frame with every target, however stale or misdated', async () => {
  const ages = [0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 200, 900, 40_000, -86_400 * 365];
  const rows = ages.map((age, i) => `s${i},${NOON - age},${50 + (i % 4) / 10},${8 + (i % 5) / 10},aircraft`);
  const { stdout } = await runCli(['label', temporaryFile('a.csv', ['id,time,lat,lon,kind', ...rows].join('\n'))]);
  expect(JSON.parse(stdout)).toMatchObject({ t: NOON, targets: { length: ages.length } });
});

test('a misdated report changes no frame, is told of, and can still be reached', async () => {
  const rows = Array.from({ length: 30 }, (_, i) => `a,${NOON + i},50,${8 + i / 10_000}`);
  const run = (more, ...flags) =>
    runCli(['label', temporaryFile('a.csv', ['id,time,lat,lon', ...rows, ...more].join('\n')), ...flags]);
  const stray = [`b,${NOON + 1e8},10,20`];
  const [clean, misdated] = [await run([]), await run(stray)];
  expect(misdated.stdout).toBe(clean.stdout);
  expect(misdated.stderr).toMatch(/without 1 stale or misdated position; --from can reach/);
  expect(JSON.parse((await run(stray, '--follow=b')).stdout)).toMatchObject({ t: NOON + 1e8, targets: [{ id: 'b' }] });
});

test('ends quietly when its reader leaves', async () => {
  const { child, output, exited } = spawnCli(['label', temporaryFile('a.csv', tracksCsv()), '--fps=10000']);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect([await exited, output.stderr]).toEqual([0, '']);
});
