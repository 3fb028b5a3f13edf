import type { LonLat } from '@datablock/core';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { csvOf, type Flight, flightsAround } from './flights.ts';

export { callsigns, RECORDING_START } from './flights.ts';

/** A CSV file, kept until the test ends. */
export function recordingOfFlights(flights: Flight[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'tracks.csv');
  writeFileSync(file, csvOf(flights));
  return file;
}

/** Ten minutes of aircraft that start within 100 km of `center`. */
export const recordingAround = (center: LonLat, names: string[]) => recordingOfFlights(flightsAround(center, names));
