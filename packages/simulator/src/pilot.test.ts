import { FOOT, FOOT_PER_MINUTE, KNOT, rangeAndBearing, seededRandom, wrap } from '@datablock/core';
import { expect, test } from 'vitest';
import { createSimulator } from './index.ts';

const NOW = 1_800_000_000;
const simulate = () => createSimulator({ seed: 1, aircraft: 20 });
const timetable = simulate();
const metresBetween = (a, b) => rangeAndBearing([a.lon, a.lat], [b.lon, b.lat]).range;
const turn = (from, to) => Math.abs(wrap(to - from, 360));

/** Returns each aircraft's reports up to the end of its flight. `clearanceAt` takes an id and the seconds since now. */
function fly(seconds, clearanceAt) {
  const [simulator, flights] = [simulate(), new Map()];
  for (const { id, kind } of timetable.reports(NOW, NOW + 5)) if (kind === 'aircraft') flights.set(id, []);
  for (let since = 0; since < seconds; since += 20) {
    const clearances = new Map([...flights.keys()].map((id) => [id, clearanceAt(id, since)]));
    for (const report of simulator.reports(NOW + since, NOW + since + 20, clearances)) {
      const flight = flights.get(report.id);
      if (flight && report.time - (flight.at(-1)?.time ?? NOW) < 6) flight.push(report);
    }
  }
  return flights;
}

const planned = fly(1500, () => undefined);
const [ID, CRUISE] = [...planned].find(
  ([, flight]) =>
    flight.length > 290 && flight.slice(0, 200).every(({ altitude, verticalRate }) => altitude > 9000 && !verticalRate),
);
const flown = (seconds, clearanceAt) => fly(seconds, (id, since) => (id === ID ? clearanceAt(since) : undefined));
const secondsUntil = (flight, test) => flight.find(test).time - NOW;

test("an aircraft leaves its level at an airliner's rate, levels off exactly, and keeps to its route", () => {
  const altitude = CRUISE[0].altitude + 2000 * FOOT;
  const flights = flown(200, () => ({ altitude }));
  const flight = flights.get(ID);
  expect(secondsUntil(flight, (report) => report.altitude === altitude)).toBeGreaterThan(60);
  expect(Math.max(...flight.map((report) => report.altitude))).toBe(altitude);
  expect(flight.at(-1)).toMatchObject({ altitude, selectedAltitude: altitude, verticalRate: 0 });
  expect(metresBetween(flight.at(-1), CRUISE[flight.length - 1])).toBeLessThan(1);
  for (const [id, others] of flights) if (id !== ID) expect(others).toEqual(planned.get(id).slice(0, others.length));
});

test('it turns and slows as told, and when cleared rejoins its route and its speed', () => {
  const [heading, speed] = [(CRUISE[0].course + 60) % 360, CRUISE[0].speed - 60 * KNOT];
  const flight = flown(900, (since) => (since < 120 ? { heading, speed } : undefined)).get(ID);
  // At cruising speed, 25 degrees of bank give a little over a degree a second.
  expect(secondsUntil(flight, ({ course }) => turn(course, heading) < 0.01)).toBeCloseTo(52, -1.3);
  expect(secondsUntil(flight, (report) => report.speed === speed)).toBeCloseTo(58, -1.3);
  const offRoute = (report) => Math.min(...CRUISE.map((point) => metresBetween(point, report)));
  expect(offRoute(flight.find(({ time }) => time > NOW + 120))).toBeGreaterThan(10_000);
  expect(offRoute(flight.find(({ time }) => time > NOW + 600))).toBeLessThan(700);
  expect(flight.find(({ time }) => time > NOW + 300).speed).toBeCloseTo(CRUISE[0].speed);
});

test('whatever they are told, and whenever, aircraft never jump, and land at their destinations once cleared', () => {
  const random = seededRandom(1);
  const orders = new Map(
    [...planned.keys()].map((id) => {
      const all = {
        altitude: (5000 + 35_000 * random()) * FOOT,
        heading: 360 * random(),
        speed: (180 + 300 * random()) * KNOT,
      };
      const from = 1200 * random();
      return [
        id,
        {
          from,
          to: from + 2400 * random(),
          clearance: Object.fromEntries(Object.entries(all).filter(() => random() < 0.6)),
        },
      ];
    }),
  );
  const undisturbed = fly(7200, () => undefined);
  const flights = fly(12_000, (id, since) => {
    const { from, to, clearance } = orders.get(id);
    return since >= from && since < to ? clearance : undefined;
  });
  expect(flights.size).toBeGreaterThan(15);
  const worst = { jump: 0, climb: 0, turn: 0, acceleration: 0 };
  for (const [id, flight] of flights) {
    expect(flight.at(-1), id).toMatchObject({ onGround: true, speed: 0 });
    expect(metresBetween(flight.at(-1), undisturbed.get(id).at(-1)), id).toBeLessThan(1);
    flight.slice(1).forEach((report, i) => {
      const [before, seconds] = [flight[i], report.time - flight[i].time];
      worst.jump = Math.max(
        worst.jump,
        Math.abs(metresBetween(before, report) - (seconds * (before.speed + report.speed)) / 2),
      );
      worst.climb = Math.max(worst.climb, Math.abs(report.altitude - before.altitude) / seconds);
      worst.turn = Math.max(worst.turn, turn(before.course, report.course) / seconds);
      worst.acceleration = Math.max(worst.acceleration, Math.abs(report.speed - before.speed) / seconds);
    });
  }
  expect(worst.jump).toBeLessThan(30);
  expect(worst.climb).toBeLessThan(3500 * FOOT_PER_MINUTE);
  expect(worst.turn).toBeLessThan(6);
  expect(worst.acceleration).toBeLessThan(3.5);
});
