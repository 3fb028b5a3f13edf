import { Command } from 'commander';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { readFlags } from './flags.ts';
import { loadReports } from './read.ts';

const root = mkdtempSync(join(tmpdir(), 'datablock-'));
afterAll(() => rmSync(root, { recursive: true }));

function file(name, content) {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

const table = (...times) => `time,id,lat,lon\n${times.map((time) => `${1.7e9 + time},a,1,2\n`).join('')}`;

async function load(paths) {
  const notices = [];
  const reports = await loadReports(paths, { notice: (text) => notices.push(text) });
  return { times: reports.map(({ time }) => time - 1.7e9), notices };
}

test('files are merged in time order, and what was skipped is told', async () => {
  const paths = [
    file('a.csv', `${table(3, 1)}1700000000,a,,2`),
    file('b.csv.gz', gzipSync(table(2))),
    file('c.csv', table()),
  ];
  expect(await load(paths)).toEqual({
    times: [1, 2, 3],
    notices: [
      `${paths[0]}: skipped 1 row (line 4: no latitude)`,
      `${paths[2]}: no position was found in it as csv; --format names another`,
    ],
  });
});

test('a folder is read, and its other files are passed over', async () => {
  const folder = dirname(file('day/1.csv', table(2)));
  file('day/later/2.csv', table(1));
  file('day/notes.txt', 'Windy');
  expect(await load([folder])).toEqual({
    times: [1, 2],
    notices: [expect.stringContaining('passed over 1 file (notes.txt')],
  });
});

test('a file with no date is read only where none in its folder has one', async () => {
  const folder = dirname(file('mixed/airports.csv', 'name,lat,lon\nOslo,60,11'));
  expect((await load([folder])).times).toEqual([-1.7e9]);
  file('mixed/traffic.csv', table(1));
  expect(await load([folder])).toEqual({
    times: [1],
    notices: [expect.stringContaining('airports.csv: it has no date')],
  });
});

test('tracks of one name in two files are two targets', async () => {
  const gpx = '<gpx><trk><name>Run</name><trkpt lat="1" lon="2"><time>2024-01-01</time></trkpt></trk></gpx>';
  const reports = await loadReports([file('ann.gpx', gpx), file('bob.gpx', gpx)]);
  expect(reports.map(({ id }) => id)).toEqual(['Run', 'Run (2)']);
});

test.each([
  [join(root, 'missing.csv'), 'no such file'],
  [file('empty.csv', ''), 'it is empty'],
  [file('header.csv', table()), 'no position was found in it as csv'],
  [
    file('bad.csv', `${table()}never,a,1,2`),
    'no position was found in it as csv: skipped 1 row (line 2: "never" is not a time)',
  ],
  [file('photo.png', Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0)), 'it is a picture'],
  [dirname(file('other/notes.txt', 'Windy')), 'the folder has no tracks'],
])('a wrong file gives one line (%#)', async (path, cause) => {
  const { message } = await loadReports([path]).catch((error) => error);
  expect(message).toContain(`${path}: ${cause}`);
  expect(message).not.toContain('\n');
});

function parse(...args) {
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  for (const flag of readFlags()) command.addOption(flag);
  return command.parse(args, { from: 'user' }).opts();
}

test('flags settle how a table is read', async () => {
  const options = parse('--columns=id=Wer,lat=N,lon=E', '--units=speed=km/h', '--date-order=mdy', '--kind=vehicle');
  const path = file('flags.csv', 'time,Wer,N,E,speed\n01/02/2024,a,1,2,36');
  const time = Date.UTC(2024, 0, 2) / 1000;
  expect(await loadReports([path], options)).toEqual([{ id: 'a', time, lat: 1, lon: 2, speed: 10, kind: 'vehicle' }]);
});

test.each(['--columns=who=a', '--units=speed=ft', '--encoding=morse', '--receiver=95,0'])('%s is refused', (flag) => {
  expect(() => parse(flag)).toThrow('is invalid');
});
