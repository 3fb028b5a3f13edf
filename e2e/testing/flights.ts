import { destination, type Kind, type LonLat, seededRandom } from '@datablock/core';

export const RECORDING_START = Date.UTC(2024, 4, 6, 12) / 1000;

/** A straight flight. Times are seconds into the recording, and the altitude is in feet. */
export interface Flight {
  name: string;
  start: LonLat;
  course: number;
  speed: number;
  altitude: number;
  squawk?: string;
  /** The kind defaults to aircraft. */
  kind?: Kind;
  /** More columns, such as `type`. */
  more?: Record<string, string>;
  /** A flight is heard at these times, by default for the first ten minutes. */
  heard?: [from: number, to: number][];
}

/** Flights that start within `radius` metres of `center`. */
export function flightsAround(center: LonLat, names: string[], radius = 100_000): Flight[] {
  const random = seededRandom(7);
  return names.map((name) => ({
    name,
    start: destination(center, random() * 360, Math.sqrt(random()) * radius),
    course: random() * 360,
    speed: 60 + random() * 60,
    altitude: Math.round(3000 + random() * 30_000),
  }));
}

/** Writes the flights as CSV, with a fix every `interval` seconds. The ids are t0, t1 and so on. */
export function csvOf(flights: Flight[], interval = 5): string {
  const rows: [number, string][] = [];
  const columns = [...new Set(flights.flatMap(({ more }) => Object.keys(more ?? {})))];
  flights.forEach(
    ({ name, start, course, speed, altitude, squawk, kind = 'aircraft', more, heard = [[0, 600]] }, i) => {
      const rest = [kind, name, altitude, squawk, ...columns.map((column) => more?.[column])];
      for (const [from, to] of heard)
        for (let elapsed = from; elapsed <= to; elapsed += interval) {
          const time = new Date((RECORDING_START + elapsed) * 1000).toISOString();
          const [lon, lat] = destination(start, course, speed * (elapsed - heard[0][0]));
          rows.push([elapsed, [time, `t${i}`, lat.toFixed(6), lon.toFixed(6), ...rest].join()]);
        }
    },
  );
  const inOrder = rows.sort((a, b) => a[0] - b[0]).map(([, row]) => row);
  return [['time,id,lat,lon,kind,name,altitude_ft,squawk', ...columns].join(), ...inOrder].join('\n');
}

export const callsigns = (count: number) => Array.from({ length: count }, (_, i) => `TST${100 + i}`);
