import { seededRandom } from '@datablock/core';
import { Command } from 'commander';
import { execFileSync } from 'node:child_process';
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { addConvert } from '../apps/server/src/cli/convert.ts';
import { summarizeFile } from '../apps/server/src/files/summary.ts';
import { openFiles } from '../apps/server/src/recording/open-files.ts';
import { bar, note, peakMb, spreadOf } from './kit/measure.ts';

const MILLION = 1_000_000;
const QUARTER = MILLION / 4;
const TARGETS = 2000;
const RUNS = 3;

/** Each way of reading a file returns the number of reports that it read. */
const READS = {
  async load(path: string) {
    const history = await openFiles([path], { notice: () => undefined });
    let count = 0;
    for await (const batch of history.read(-Infinity, Infinity)) count += batch.length;
    return count;
  },
  async convert(path: string) {
    const output = `${path}.out`;
    const program = new Command();
    addConvert(program);
    await program.parseAsync(['convert', path, '--to', 'csv', '-o', output], { from: 'user' });
    let lines = 0;
    for await (const chunk of createReadStream(output) as AsyncIterable<Buffer>) {
      for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) lines++;
    }
    return lines - 1;
  },
  inspect: async (path: string) => (await summarizeFile(path)).reports,
};

/** Each synthetic aircraft has a row every five seconds, in no order within a round. The units must be inferred. */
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

/** Each synthetic vessel has a row a minute in MarineCadastre's 17 columns, so there is much text and little locality. */
function* vessels(rows: number): Generator<string> {
  const random = seededRandom(2);
  yield 'MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,IMO,CallSign,VesselType,Status,Length,Width,Draft,Cargo,TransceiverClass\n';
  for (let round = 0; round < rows / TARGETS; round++) {
    const lines = Array.from({ length: TARGETS }, (_, i) => {
      const time = new Date(Date.UTC(2024, 4, 1, 0, round, 60 * random())).toISOString().slice(0, 19);
      const position = [30 + i / 200 + round / 1000, -70 + random() / 1000].map((degrees) => degrees.toFixed(5));
      const motion = [(12 * random()).toFixed(1), (359 * random()).toFixed(1), i % 3 ? 511 : i % 360];
      const identity = [`MADE UP ${i}`, `IMO${9e6 + i}`, `WD${i}`, 30 + (i % 50), i % 6, '100,20,5.5,70,A'];
      return `${[367e6 + i, time, ...position, ...motion, ...identity].join()}\n`;
    });
    yield lines.join('');
  }
}

/** Each read runs in its own process, so that its peak memory is measured alone. */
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

/** Returns the CPU seconds that a checkout's built command takes to inspect a file. */
function inspectionTime(checkout: string, path: string): number {
  const atExit = 'data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.cpuUsage())))';
  const command = ['--import', atExit, join(checkout, 'bin/datablock.js'), 'inspect', '--json', path];
  const output = execFileSync(process.execPath, command, { encoding: 'utf8', stdio: 'pipe' });
  if (!new RegExp(`"reports": ?${MILLION}\\b`).test(output)) throw new Error(`${checkout} did not read every row`);
  const { user, system } = JSON.parse(output.slice(output.lastIndexOf('{'))) as NodeJS.CpuUsage;
  return (user + system) / 1e6;
}

/** The two builds take turns, so that both meet the same machine. */
function compareWithEarlier(what: string, path: string) {
  const earlier = process.env.EARLIER_CHECKOUT;
  if (!earlier) return;
  const ratios = Array.from({ length: 2 * RUNS + 1 }, () => inspectionTime('.', path) / inspectionTime(earlier, path));
  bar(`CPU time to inspect ${what}, as a ratio to the earlier checkout's`, spreadOf(ratios), { atMost: 1 });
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
  compareWithEarlier('them', pathOf(MILLION));

  const wide = join(folder, 'vessels.csv');
  await pipeline(vessels(MILLION), createWriteStream(wide));
  const converted = measure('convert', wide, MILLION);
  note('a million rows of 17 columns through convert, s', converted.seconds);
  bar('its peak memory, MB', converted.mb, { atMost: 400 });
  compareWithEarlier('them', wide);
}

const [read, path] = process.argv.slice(2);
if (read) await readOnce(read as keyof typeof READS, path);
else {
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  await compare(folder).finally(() => rmSync(folder, { recursive: true }));
}
