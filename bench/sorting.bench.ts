/** A large file in no order is sorted onto the disk before its first picture. */
import { DEFAULT_SETTINGS } from '@datablock/core';
import { Session } from '@datablock/session';
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { now } from '../apps/server/src/clock.ts';
import { openFiles } from '../apps/server/src/recording/open-files.ts';
import { bar, note, peakMb } from './kit/measure.ts';

const START = 1_700_000_000;
const view = { lon: 5, lat: 48.5, zoom: 5, bearing: 0, width: 1920, height: 1080 };

function foreign(folder: string) {
  const [path, rows] = [join(folder, 'foreign.csv'), 5_000_000];
  writeFileSync(path, 'time,id,lat,lon,altitude_m,name\n');
  for (let first = 0; first < rows; first += 100_000) {
    const lines = Array.from({ length: 100_000 }, (_, k) => {
      // A stride that shares no factor with the count visits every row once, out of order.
      const n = ((first + k) * 1_234_567) % rows;
      const [i, seconds] = [n % 500, n / 100];
      const [lat, lon] = [43 + (i % 20) * 0.55 + 0.6 * Math.sin(seconds / 300 + i), -8 + i / 20];
      return `${START + seconds},a${i},${lat.toFixed(5)},${lon.toFixed(5)},${9000 + i},SIM${i}\n`;
    });
    appendFileSync(path, lines.join(''));
  }
  // The file is read in a separate process, so that the peak of memory is this file's alone.
  const { ms, cpuMs, mb } = JSON.parse(String(execFileSync(process.execPath, [process.argv[1], path])));
  bar('seconds to the first picture of five million shuffled rows of CSV', ms / 1000, { atMost: 60 });
  note('of the processor', cpuMs / 1000);
  bar('MB at the peak', mb, { atMost: 500 });
}

async function firstPictureOf(path: string) {
  const history = await openFiles([path], { notice: console.error });
  await new Promise<void>((drawn) => {
    const send = (message: object) => (message instanceof Uint8Array || 'update' in message) && drawn();
    const context = { now, history, initialPlayback: { live: false, time: history.start, speed: 0 } };
    const session = new Session(context, { congested: () => false, send });
    void session.run();
    session.receive({ settings: { ...DEFAULT_SETTINGS, view } });
  });
}

if (process.argv[2]) {
  const [began, used] = [performance.now(), process.cpuUsage()];
  await firstPictureOf(process.argv[2]);
  const { user, system } = process.cpuUsage(used);
  console.log(JSON.stringify({ ms: performance.now() - began, cpuMs: (user + system) / 1000, mb: peakMb() }));
  process.exit();
}

const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
try {
  foreign(folder);
} finally {
  rmSync(folder, { recursive: true });
}
