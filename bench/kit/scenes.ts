import { DEFAULT_SETTINGS, type Report, type Settings } from '@datablock/core';
import { createSimulator } from '@datablock/simulator';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadReports } from '../../apps/server/src/files/read.ts';
import { SHARED } from '../../scripts/shared-folder.js';

export const hasRealData = existsSync(SHARED);

/** Traffic and a view of it. */
export interface Scene {
  /** Says so if the traffic is simulated. */
  name: string;
  reports: Report[];
  settings: Settings;
  from: number;
  duration: number;
}

interface SceneEntry {
  file: string;
  from: string;
  duration: number;
  center: number[];
  zoom: number;
  size: number[];
  label: number[];
  symbols: Settings['symbols'];
}

/** Simulated traffic that is about as busy as each of the referee's scenes. */
const STAND_INS = {
  europe: { aircraft: 750, center: [5, 48.5], zoom: 5, size: [1920, 1080], label: [64, 28] },
  baltic: { aircraft: 110, center: [5, 48.5], zoom: 4.2, size: [1920, 1080], label: [84, 42] },
  heathrow: { aircraft: 900, center: [-0.45, 51.48], zoom: 7.5, size: [1280, 800], label: [84, 42] },
  harbour: { aircraft: 220, center: [5, 48.5], zoom: 4.5, size: [1920, 1080], label: [110, 28] },
};
export type SceneName = keyof typeof STAND_INS;
export const SCENE_NAMES = Object.keys(STAND_INS) as SceneName[];

function settingsOf({ center, zoom, size, label, symbols }: Omit<SceneEntry, 'file' | 'from' | 'duration'>): Settings {
  const view = { lon: center[0], lat: center[1], zoom, bearing: 0, width: size[0], height: size[1] };
  return { ...DEFAULT_SETTINGS, view, symbols, labelSize: { w: label[0], h: label[1] } };
}

const SIMULATED = fileURLToPath(new URL('../../dist/bench/scenes', import.meta.url));
const written = new Set<string>();

/** A file with the real scenes' columns. It is written once, so that a timed load does not include simulating. */
function simulatedFile(aircraft: number, from: number, to: number): string {
  const file = join(SIMULATED, `${aircraft}.csv`);
  if (written.has(file)) return file;
  written.add(file);
  mkdirSync(SIMULATED, { recursive: true });
  const rows = createSimulator({ seed: 1, aircraft })
    .reports(from, to)
    .map(({ time, id, lat, lon, kind }) => [time, id, lat, lon, kind].join());
  writeFileSync(file, ['time,id,lat,lon,kind', ...rows].join('\n'));
  return file;
}

/** One of the referee's scenes, or its stand-in where the real recordings are absent. */
export async function loadScene(name: SceneName): Promise<Scene> {
  if (hasRealData) {
    const folder = join(SHARED, 'referee');
    const entry = (JSON.parse(readFileSync(join(folder, 'scenes.json'), 'utf8')) as Record<string, SceneEntry>)[name];
    const reports = await loadReports([join(folder, entry.file)]);
    return {
      name,
      reports,
      settings: settingsOf(entry),
      from: Date.parse(entry.from) / 1000,
      duration: entry.duration,
    };
  }
  const [from, duration] = [Date.UTC(2026, 0, 1, 12) / 1000, 600];
  const { aircraft, ...view } = STAND_INS[name];
  const reports = await loadReports([simulatedFile(aircraft, from - 120, from + duration)]);
  return {
    name: `simulated traffic in place of ${name}`,
    reports,
    settings: settingsOf({ ...view, symbols: 'avoid' }),
    from,
    duration,
  };
}

/** Views of the real recordings that no tuning has seen: file, start, longitude, latitude, zoom and label size. */
const UNSEEN: Record<string, [string, string, number, number, number, number, number]> = {
  'England and the Channel': ['europe', '2019-01-01T12:47:00Z', 0.5, 51, 5.8, 70, 28],
  'Lithuania and Latvia': ['baltic', '2020-01-01T14:55:00Z', 24, 56, 5.4, 64, 30],
  'Heathrow, later': ['heathrow', '2017-08-02T13:40:00Z', -0.3, 51.5, 8, 70, 28],
  'the Kill Van Kull': ['harbour', '2020-06-30T00:15:00Z', -74.09, 40.66, 11.7, 90, 28],
  "Washington's buses": ['washington', '2026-02-16T17:25:00Z', -77.03, 38.905, 10.6, 56, 28],
  "Austin's buses": ['austin', '2017-03-21T12:52:00Z', -97.74, 30.27, 12, 56, 28],
};
const UNSEEN_SECONDS = 600;

/** There are none where the real recordings are absent. */
export function loadUnseenScenes(): Promise<Scene[]> {
  return Promise.all(
    Object.entries(hasRealData ? UNSEEN : {}).map(async ([name, [file, from, lon, lat, zoom, ...label]]) => ({
      name,
      reports: await loadReports([join(SHARED, `referee/scenes/${file}.csv.gz`)]),
      settings: settingsOf({ center: [lon, lat], zoom, size: [1440, 900], label, symbols: 'avoid' }),
      from: Date.parse(from) / 1000,
      duration: UNSEEN_SECONDS,
    })),
  );
}
