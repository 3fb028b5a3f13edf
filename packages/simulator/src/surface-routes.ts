import type { LonLat } from '@datablock/core';

export interface SurfaceRoute {
  ends: [string, string];
  /** One target works each route, and has this name. */
  name: string;
  waypoints: LonLat[];
}

/** `degrees` holds each waypoint's longitude and then its latitude. */
function route(from: string, to: string, name: string, degrees: number[]): SurfaceRoute {
  const waypoints = degrees.flatMap((lon, i): LonLat[] => (i % 2 ? [] : [[lon, degrees[i + 1]]]));
  return { ends: [from, to], name, waypoints };
}

/** Berths lie just off each port, since the bundled coast is too coarse to show a harbour. */
// prettier-ignore
export const CROSSINGS = [
  route('DOVER', 'CALAIS', 'SIM ALDER', [1.345, 51.115, 1.42, 51.1, 1.76, 50.99, 1.84, 50.975]),
  route('HOLYHEAD', 'DUBLIN', 'SIM CEDAR', [-4.62, 53.33, -4.66, 53.36, -6.0, 53.33, -6.15, 53.342]),
  route('FISHGUARD', 'ROSSLARE', 'SIM ELM', [-4.965, 52.025, -4.98, 52.07, -6.24, 52.25, -6.33, 52.265]),
  route('HARWICH', 'HOEK', 'SIM FIR', [1.32, 51.925, 1.6, 51.92, 3.0, 52.0, 3.9, 52.03, 4.07, 51.995]),
  route('NEWCASTLE', 'IJMUIDEN', 'SIM HAZEL', [-1.39, 55.012, -1.2, 55.0, 0.6, 54.3, 4.3, 52.5, 4.53, 52.468]),
  route('PLYMOUTH', 'ROSCOFF', 'SIM LARCH', [-4.155, 50.345, -4.17, 50.28, -3.93, 48.8, -3.955, 48.73]),
  route('PLYMOUTH', 'SANTANDER', 'SIM MAPLE', [-4.15, 50.34, -4.2, 50.2, -5.6, 48.6, -5.4, 47.8, -3.72, 43.55,
    -3.75, 43.48]),
  route('ROSTOCK', 'GEDSER', 'SIM OAK', [12.095, 54.195, 12.07, 54.3, 11.98, 54.5, 11.935, 54.555]),
  route('YSTAD', 'SWINOUJSCIE', 'SIM PINE', [13.82, 55.41, 13.82, 55.3, 14.1, 54.4, 14.275, 53.94]),
  route('MARSEILLE', 'AJACCIO', 'SIM ROWAN', [5.33, 43.32, 5.22, 43.29, 5.2, 43.17, 8.55, 41.82, 8.72, 41.87,
    8.755, 41.905]),
  route('ANCONA', 'SPLIT', 'SIM YEW', [13.49, 43.635, 13.52, 43.68, 15.9, 43.42, 16.3, 43.45, 16.43, 43.49]),
];

/** The roads follow motorways, with a waypoint at each town that they pass. */
// prettier-ignore
export const ROADS = [
  route('MADRID', 'ZARAGOZA', 'SIM BUS1', [-3.66, 40.45, -3.37, 40.5, -3.16, 40.62, -2.87, 40.79, -2.46, 41.04,
    -2.43, 41.16, -2.05, 41.3, -1.64, 41.33, -1.37, 41.47, -0.93, 41.64]),
  route('VALLADOLID', 'BURGOS', 'SIM HGV2', [-4.72, 41.68, -4.54, 41.87, -4.43, 41.98, -4.2, 42.09, -3.96, 42.26,
    -3.73, 42.33]),
  route('PARIS', 'LYON', 'SIM HGV3', [2.35, 48.8, 2.5, 48.5, 2.72, 48.26, 3.1, 47.99, 3.6, 47.84, 3.97, 47.52,
    4.55, 47.26, 4.86, 47.02, 4.82, 46.78, 4.84, 46.32, 4.73, 45.98, 4.8, 45.78]),
  route('ORLEANS', 'CLERMONT', 'SIM BUS4', [1.85, 47.9, 2.03, 47.43, 2.07, 47.24, 2.34, 47.04, 2.46, 46.73, 2.72, 46.39,
    2.96, 46.33, 3.16, 46.09, 3.14, 45.8]),
  route('LONDON', 'LEEDS', 'SIM HGV5', [-0.23, 51.58, -0.46, 51.88, -0.72, 52.07, -1.12, 52.28, -1.2, 52.62,
    -1.29, 52.98, -1.29, 53.39, -1.53, 53.56, -1.53, 53.77]),
  route('HANNOVER', 'BERLIN', 'SIM HGV6', [9.75, 52.42, 10.22, 52.34, 10.53, 52.31, 11.0, 52.24, 11.62, 52.18,
    12.55, 52.34, 12.92, 52.3, 13.19, 52.42]),
  route('POZNAN', 'WARSAW', 'SIM BUS7', [16.9, 52.35, 17.55, 52.31, 18.25, 52.16, 18.8, 52.04, 19.62, 51.89,
    20.15, 52.06, 20.85, 52.19]),
  route('BUDAPEST', 'SZEGED', 'SIM HGV8', [19.13, 47.42, 19.4, 47.22, 19.61, 46.9, 19.8, 46.68, 20.04, 46.3]),
];
