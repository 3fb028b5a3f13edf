import { seededRandom } from '@datablock/core';
import { execFileSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { summarise } from '../apps/server/src/files/summary.ts';
import { openFiles } from '../apps/server/src/history/files.ts';
import { bar, note, peakMb, spreadOf } from './kit/measure.ts';

const MILLION = 1_000_000;
const QUARTER = MILLION / 4;
const TARGETS = 2000;
const RUNS = 3;

/** Each gives the number of reports that it read. */
const READS = {
  async load(path: string) {
    const history = await openFiles([path], { notice: () => undefined });
    let count = 0;
    for await (const batch of history.read(-Infinity, Infinity)) count += batch.length;
    return count;
  },
  inspect: async (path: string) => (await summarise(path)).reports,
};

/** Made-up aircraft, a row every five seconds each, in no order within a round. Units are left to be guessed. */
function* table(rows: number): Generator<string> {
  const random = seededRandom(1);
  const starts = Array.from({ length: TARGETS }, () => [40 + 15 * random(), -10 + 20 * random()]);
  yield 'timestamp,icao24,callsign,latitude,longitude,altitude,groundspeed,track,vertical_rate\n';
  for (let round = 0; round < rows / TARGETS; round++) {
    const lines = starts.map(([lat, lon], i) => {
      const time = new Date(Date.UTC(2024, 4, 1, 12, 0, 5 * (round + random()))).toISOString();
      const position = [lat + round / 100, lon + random() / 1000].map((degrees) => degrees.toFixed(5));
      const motion = [30_000 + 25 * (i % 400), (430 + 5 * random()).toFixed(1), random().toFixed(2), 64 * (i % 3)];
      return `${[time, (0x400000 + i).toString(16), `DBK${i}`, ...position, ...motion].join()}\n`;
    });
    yield lines.join('');
  }
}

/** Each read has a process of its own, so that the peak of memory is its own too. */
function measure(read: keyof typeof READS, path: string, rows: number) {
  const runs = Array.from({ length: RUNS }, () => {
    const output = execFileSync(process.execPath, [process.argv[1], read, path], { encoding: 'utf8' });
    const run = JSON.parse(output) as { reports: number; seconds: number; cpu: number; mb: number };
    if (run.reports !== rows) throw new Error(`${run.reports} of ${rows} rows were read`);
    return run;
  });
  const spread = (figure: 'seconds' | 'cpu' | 'mb') => spreadOf(runs.map((run) => run[figure]));
  return { seconds: spread('seconds'), cpu: spread('cpu'), mb: spread('mb') };
}

async function readOnce(read: keyof typeof READS, path: string) {
  const [start, before] = [performance.now(), process.cpuUsage()];
  const reports = await READS[read](path);
  const { user, system } = process.cpuUsage(before);
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ reports, seconds, cpu: (user + system) / 1e6, mb: peakMb() }));
}

async function compare(folder: string) {
  const pathOf = (rows: number) => join(folder, `${rows}.csv`);
  for (const rows of [QUARTER, MILLION]) await pipeline(table(rows), createWriteStream(pathOf(rows)));
  const [quarter, whole] = [QUARTER, MILLION].map((rows) => measure('load', pathOf(rows), rows));
  bar('a million made-up CSV rows, read and given back in time order, s', whole.seconds, { atMost: 10 });
  note('its CPU time, s', whole.cpu);
  bar('its peak memory, MB', whole.mb, { atMost: 400 });
  bar('CPU time for four times the rows, as a ratio', whole.cpu.median / quarter.cpu.median, { atMost: 5 });
  bar('memory for four times the rows, as a ratio', whole.mb.median / quarter.mb.median, { atMost: 5 });
  const inspected = measure('inspect', pathOf(MILLION), MILLION);
  note('the same rows through inspect, s', inspected.seconds);
  note('its peak memory, MB', inspected.mb);
}

const [read, path] = process.argv.slice(2);
if (read) await readOnce(read as keyof typeof READS, path);
else {
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  await compare(folder).finally(() => rmSync(folder, { recursive: true }));
}
