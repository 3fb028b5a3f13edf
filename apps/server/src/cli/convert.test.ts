import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runCli, spawnCli } from '../testing/cli.ts';
import { temporaryFile, tracksCsv } from '../testing/files.ts';

test.each(['geojson', 'mcap'])('the %s that convert writes, inspect reads from standard input', async (format) => {
  const input = temporaryFile('in.csv', `${tracksCsv()}\nsoon,a0,1,2,aircraft`);
  const output = join(dirname(input), 'out');
  const converted = await runCli(['convert', input, `--to=${format}`, '-o', output]);
  expect(converted).toEqual({ code: 0, stdout: '', stderr: expect.stringContaining('skipped 1 row (line 365:') });
  expect(readdirSync(dirname(input)).sort()).toEqual(['in.csv', 'out']);

  const { child, output: printed, exited } = spawnCli(['inspect', '-', '--json']);
  child.stdin.end(gzipSync(readFileSync(output)));
  expect(await exited).toBe(0);
  expect(JSON.parse(printed.stdout)).toMatchObject({
    ...{ format, targets: 3, reports: 363, start: '2024-05-01T12:00:00Z', end: '2024-05-01T12:10:00Z' },
    ...{ bbox: [-8, 50, -6.8, 50.2], skipped: 0 },
  });
});

test('convert prints in time order, fills in names, and takes its flags from the environment too', async () => {
  const input = temporaryFile(
    'in.csv',
    'time,mmsi,lat,lon,name\n01/03/2024,a,1,2,\n01/02/2024,b,1,2,\n01/04/2024,b,91,181,Late',
  );
  const { stdout, stderr } = await runCli(['convert', input], { DATABLOCK_TO: 'csv', DATABLOCK_DATE_ORDER: 'dmy' });
  expect(stdout).toContain(',b,1,2,vessel,Late,');
  const starts = stdout.split('\n').map((line) => line.split(',', 2).join());
  expect([starts, stderr]).toEqual([['time,id', '2024-02-01T00:00:00Z,b', '2024-03-01T00:00:00Z,a', ''], '']);
});

test('inspect lists what each column is read as, also by number', async () => {
  const input = temporaryFile('in.txt', '7 4.5 52.1 1714564800 300 on\n7 4.5 52.1 1714564810 300 on\n');
  const args = ['inspect', input, '--columns', 'id=1,lon=2,lat=3,time=4,altitude=5', '--units', 'altitude=ft'];
  const [text, json] = await Promise.all([runCli(args), runCli([...args, '--json'])]);
  expect(text.stdout).toMatch(/^columns +1 +id\n +2 +lon, in deg\n.*\n.*\n +5 +altitude, in ft\n +6 +not read\n$/m);
  expect(JSON.parse(json.stdout).columns.slice(4)).toEqual([
    { name: '5', fields: ['altitude'], unit: 'ft' },
    { name: '6', fields: [] },
  ]);
});

test('an output that is the input is a wrong call', async () => {
  const input = temporaryFile('in.csv', tracksCsv());
  expect(await runCli(['convert', input, '--to', 'csv', '-o', input])).toMatchObject({ code: 2 });
  expect(readFileSync(input, 'utf8')).toBe(tracksCsv());
});
