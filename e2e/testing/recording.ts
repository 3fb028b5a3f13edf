import { type LonLat, seededRandom, destination } from '@datablock/core';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export const RECORDING_START = Date.UTC(2024, 4, 6, 12) / 1000;

/** A CSV file, kept until the test ends: ten minutes of aircraft that start within 100 km of `center`. */
export function recordingAround(center: LonLat, names: string[]): string {
  const random = seededRandom(7);
  const flights = names.map((name) => ({
    name,
    start: destination(center, random() * 360, Math.sqrt(random()) * 100_000),
    course: random() * 360,
    speed: 60 + random() * 60,
    altitude: Math.round(3000 + random() * 30_000),
  }));
  const rows = ['time,id,lat,lon,kind,name,altitude'];
  for (let elapsed = 0; elapsed <= 600; elapsed += 5) {
    const time = new Date((RECORDING_START + elapsed) * 1000).toISOString();
    flights.forEach(({ name, start, course, speed, altitude }, i) => {
      const [lon, lat] = destination(start, course, speed * elapsed);
      rows.push([time, `t${i}`, lat.toFixed(6), lon.toFixed(6), 'aircraft', name, altitude].join());
    });
  }
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'tracks.csv');
  writeFileSync(file, rows.join('\n'));
  return file;
}

export const callsigns = (count: number) => Array.from({ length: count }, (_, i) => `TST${100 + i}`);
