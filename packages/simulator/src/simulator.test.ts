import { FOOT, FOOT_PER_MINUTE, KNOT, NAUTICAL_MILE, rangeAndBearing, wrap } from '@datablock/core';
import fc from 'fast-check';
import { createRequire } from 'node:module';
import { feature } from 'topojson-client';
import { describe, expect, test } from 'vitest';
import { FLEET } from './aircraft-types.ts';
import { AIRPORTS } from './airports.ts';
import { createSimulator } from './index.ts';

const load = createRequire(import.meta.url);
const NOW = 1_800_000_000;
const HOUR = 3600;

const simulator = createSimulator({ seed: 1 });
const isAircraft = (report) => report.kind === 'aircraft';
const between = (a, b) => rangeAndBearing([a.lon, a.lat], [b.lon, b.lat]);
const turn = (from, to) => wrap(to - from, 360);
const airport = (code) => AIRPORTS.find((candidate) => candidate.code === code);

/** Splits reports into each target's unbroken runs of reports. */
function runsOf(reports) {
  const runs = [];
  const open = new Map();
  for (const report of reports) {
    if (!(report.time - open.get(report.id)?.at(-1).time < 60)) runs.push(open.set(report.id, []).get(report.id));
    open.get(report.id).push(report);
  }
  return runs;
}

/** Returns the greatest value that a measure takes from one report to the next. */
function greatest(runs, measure) {
  let most = -Infinity;
  for (const run of runs) {
    for (let i = 1; i < run.length; i++) {
      most = Math.max(most, measure(run[i - 1], run[i], run[i].time - run[i - 1].time));
    }
  }
  return most;
}

describe('the simulator', () => {
  test('gives the same reports however time is cut into windows, and in whatever order', () => {
    const twin = createSimulator({ seed: 1 });
    const cuts = fc.array(fc.integer({ min: 0, max: 4000 }), { minLength: 3, maxLength: 6 });
    fc.assert(
      fc.property(fc.integer({ min: -NOW, max: 2 * NOW }), cuts, (start, ms) => {
        const times = ms.sort((a, b) => b - a).map((offset) => start + offset / 1000);
        const windows = times.slice(1).map((from, i) => twin.reports(from, times[i]));
        expect(windows.reverse().flat()).toEqual(simulator.reports(times.at(-1), times[0]));
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  test('puts a report on the edge between two windows in the later one', () => {
    const [report] = simulator.reports(NOW, NOW + 1);
    expect(simulator.reports(NOW - 1, report.time)).not.toContainEqual(report);
    expect(simulator.reports(report.time, NOW + 1)).toContainEqual(report);
  });

  test('gives other traffic for another seed', () => {
    const [one, two] = [1, 2].map((seed) => createSimulator({ seed, aircraft: 5 }).reports(NOW, NOW + 5));
    expect(one).not.toEqual(two);
  });

  test('marks every report as simulated, and squawks no emergency', () => {
    const reports = simulator.reports(NOW, NOW + 5);
    expect(new Set(reports.map(({ kind }) => kind))).toEqual(new Set(['aircraft', 'vessel', 'vehicle']));
    expect(reports.filter(({ simulated, id }) => !simulated || !id.startsWith('sim-'))).toEqual([]);
    expect(reports.filter((report) => isAircraft(report) && !/^[1-6][0-7]{3}$/.test(report.squawk))).toEqual([]);
  });

  test.each([0, 100, 5000])('flies about %i aircraft when asked to, each under its own id', (aircraft) => {
    const reports = createSimulator({ seed: 3, aircraft })
      .reports(NOW, NOW + 5)
      .filter(isAircraft);
    const count = new Set(reports.map(({ id }) => id)).size;
    expect(Math.abs(count - aircraft)).toBeLessThanOrEqual(3 * Math.sqrt(aircraft));
    expect(new Set(reports.map(({ id, squawk, origin }) => id + squawk + origin)).size).toBe(count);
  });

  test.each([-1, NaN, Infinity])('refuses %d aircraft', (aircraft) => {
    expect(() => createSimulator({ seed: 1, aircraft })).toThrow(`not ${aircraft}`);
  });

  test('keeps aircraft 5 miles or 1,000 feet apart', () => {
    const losses = [];
    for (let time = NOW; time < NOW + 3 * HOUR; time += 67) {
      const reports = simulator.reports(time, time + 5).filter((report) => isAircraft(report));
      const aircraft = [...new Map(reports.map((report) => [report.id, report])).values()];
      for (const [i, a] of aircraft.entries()) {
        for (const b of aircraft.slice(0, i)) {
          // The two did not report at the same instant.
          const lag = Math.abs(a.time - b.time);
          const climb = lag * Math.max(Math.abs(a.verticalRate), Math.abs(b.verticalRate));
          if (Math.abs(a.altitude - b.altitude) + climb > 990 * FOOT) continue;
          if (between(a, b).range + lag * Math.min(a.speed, b.speed) < 5 * NAUTICAL_MILE) losses.push([a, b]);
        }
      }
    }
    expect(losses).toEqual([]);
  });

  test('has somewhere to go from every airport, for every class of aircraft', () => {
    for (const { minRange, maxRange } of new Set(FLEET)) {
      for (const from of AIRPORTS) {
        const ranges = AIRPORTS.map((to) => rangeAndBearing(from.position, to.position).range);
        expect(
          ranges.some((range) => range >= minRange && range <= maxRange),
          from.code,
        ).toBe(true);
      }
    }
  });
});

describe('over five hours', () => {
  const runs = runsOf(createSimulator({ seed: 7, aircraft: 30 }).reports(NOW, NOW + 5 * HOUR));
  const airborne = runs.filter(([first]) => isAircraft(first));
  const flights = airborne.filter((run) => run[0].time > NOW + 5 && run.at(-1).time < NOW + 5 * HOUR - 5);

  test('every target reports every one to five seconds', () => {
    expect(greatest(runs, (a, b, seconds) => Math.abs(seconds - 3))).toBeCloseTo(2);
  });

  test('speed, course and vertical rate agree with the positions', () => {
    const speedError = (a, b, seconds) => Math.abs(between(a, b).range / seconds - (a.speed + b.speed) / 2);
    const courseError = (a, b) =>
      a.speed && b.speed ? Math.abs(turn(a.course + turn(a.course, b.course) / 2, between(a, b).bearing)) : 0;
    const climbError = (a, b, seconds) => {
      const rate = (b.altitude - a.altitude) / seconds;
      return Math.max(rate - Math.max(a.verticalRate, b.verticalRate), Math.min(a.verticalRate, b.verticalRate) - rate);
    };
    expect(greatest(runs, speedError)).toBeLessThan(2);
    expect(greatest(runs, courseError)).toBeLessThan(3);
    expect(greatest(airborne, climbError)).toBeLessThan(0.5);
  });

  test('nothing turns, climbs or accelerates harder than an airliner', () => {
    const beyondStandardRate = (a, b, seconds) => (a.speed ? Math.abs(turn(a.course, b.course)) - 3 * seconds : 0);
    expect(greatest(runs, beyondStandardRate)).toBeLessThan(2); // A course changes in steps of up to two degrees.
    expect(greatest(runs, (a, b, seconds) => Math.abs(b.speed - a.speed) / seconds)).toBeLessThan(2);
    expect(greatest(airborne, (a) => Math.abs(a.verticalRate)) / FOOT_PER_MINUTE).toBeLessThan(3000);
    expect(greatest(airborne, (a) => a.speed) / KNOT).toBeLessThan(510);
    expect(-greatest(airborne, (a) => (a.onGround ? -Infinity : -a.speed)) / KNOT).toBeGreaterThan(95);
  });

  test('flights start and end at rest on a runway', () => {
    expect(flights.length).toBeGreaterThan(50);
    for (const flight of flights) {
      for (const [report, code] of [
        [flight[0], flight[0].origin],
        [flight.at(-1), flight[0].destination],
      ]) {
        const { position, elevation, runway } = airport(code);
        expect(report).toMatchObject({ speed: 0, onGround: true, altitude: expect.closeTo(elevation) });
        expect(rangeAndBearing(position, [report.lon, report.lat]).range).toBeLessThan(1500);
        expect(Math.abs(turn(report.course, runway))).toBeLessThan(1);
      }
    }
  });

  test('the last 2,000 feet are flown down the line of the runway', () => {
    for (const flight of flights) {
      const { elevation, runway } = airport(flight[0].destination);
      const final = flight.slice(flight.findLastIndex(({ altitude }) => altitude > elevation + 2000 * FOOT));
      expect(greatest([final], ({ course }) => Math.abs(turn(course, runway)))).toBeLessThan(1);
    }
  });

  test('flights cruise at the level that they selected: odd eastbound, and even westbound', () => {
    for (const flight of flights) {
      const { origin, destination, selectedAltitude } = flight[0];
      const eastbound = rangeAndBearing(airport(origin).position, airport(destination).position).bearing < 180;
      expect(greatest([flight], ({ altitude }) => altitude)).toBe(selectedAltitude);
      expect(Math.round(selectedAltitude / FOOT) % 2000).toBe(eastbound ? 1000 : 0);
      expect(selectedAltitude / FOOT).toBeGreaterThan(9999);
    }
  });

  test('some arrivals fly a level hold', () => {
    const holds = flights.filter((flight) => {
      const level = flight.filter((report) => report.verticalRate === 0 && !report.onGround);
      const low = level.filter(({ altitude }) => altitude === level.at(-1).altitude);
      return low.slice(1).reduce((sum, report, i) => sum + turn(low[i].course, report.course), 0) > 300;
    });
    expect(holds.length / flights.length).toBeGreaterThan(0.05);
    expect(holds.length / flights.length).toBeLessThan(0.3);
  });
});

describe('over two days', () => {
  const surface = createSimulator({ seed: 1, aircraft: 0 });
  const reports = Array.from({ length: 576 }, (_, i) => surface.reports(NOW + 300 * i, NOW + 300 * i + 5)).flat();

  test('ferries keep to the water of the bundled map, and vehicles to its land', () => {
    const atlas = load('world-atlas/land-10m.json');
    const rings = feature(atlas, atlas.objects.land).features.flatMap(({ geometry }) => geometry.coordinates.flat());
    const edgesByBand = new Map();
    const band = (lat) => Math.floor(lat * 10);
    for (const ring of rings) {
      for (let i = 1; i < ring.length; i++) {
        if (ring[i][1] < 30 || ring[i][1] > 70) continue;
        const [south, north] = [ring[i - 1], ring[i]].sort((a, b) => a[1] - b[1]);
        for (let row = band(south[1]); row <= band(north[1]); row++) {
          (edgesByBand.get(row) ?? edgesByBand.set(row, []).get(row)).push([south, north]);
        }
      }
    }
    const coastsToWest = ({ lon, lat }) =>
      edgesByBand
        .get(band(lat))
        .filter(([a, b]) => a[1] <= lat && lat < b[1] && a[0] + ((lat - a[1]) / (b[1] - a[1])) * (b[0] - a[0]) < lon);
    const astray = reports.filter((report) => coastsToWest(report).length % 2 !== Number(report.kind === 'vehicle'));
    expect([...new Set(astray.map(({ id, lon, lat }) => `${id} ${lon.toFixed(2)} ${lat.toFixed(2)}`))]).toEqual([]);
  });

  test('every ferry moors at both ends, and is at rest only then', () => {
    const ferries = reports.filter(({ kind }) => kind === 'vessel');
    const berths = ferries.filter(({ status }) => status === 'moored').map(({ id, lon, lat }) => [id, lon, lat].join());
    expect(new Set(berths).size).toBe(2 * new Set(ferries.map(({ id }) => id)).size);
    expect(ferries.filter(({ status, speed }) => (status === 'moored') !== (speed === 0))).toEqual([]);
  });
});
