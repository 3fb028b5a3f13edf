import { destination, type LonLat } from '@datablock/core';
import { expect, onTestFinished } from 'vitest';

/** A report without a time: where the target starts, and how it goes on. */
type FleetMember = { id: string; lon: number; lat: number; speed?: number; course?: number } & Record<string, unknown>;

/** Slow aircraft in a spiral around `center`, each 300 m above the last, so that no two are in conflict. */
export const spiral = (center: LonLat, count: number, spacing = 14_000): FleetMember[] =>
  Array.from({ length: count }, (_, i) => {
    const [lon, lat] = destination(center, i * 137.5, Math.sqrt(i) * spacing);
    return {
      id: `t${i}`,
      name: `TST${100 + i}`,
      kind: 'aircraft',
      lon,
      lat,
      altitude: 305 * (1 + (i % 40)),
      speed: 60,
      course: 90,
    };
  });

/** Reports `fleet` to a server with a `push:` source, now and every second until the test ends. It may be changed. */
export async function pushFleet(url: string, fleet: FleetMember[]): Promise<void> {
  const start = Date.now();
  const push = () => {
    const reports = fleet.map((member) => {
      const travelled = ((member.speed ?? 0) * (Date.now() - start)) / 1000;
      const [lon, lat] = destination([member.lon, member.lat], member.course ?? 0, travelled);
      return { ...member, lon, lat };
    });
    const headers = { 'Content-Type': 'application/json' };
    return fetch(new URL('api/reports', url), { method: 'POST', headers, body: JSON.stringify(reports) });
  };
  const answer = await push();
  expect(answer.ok, await answer.text()).toBe(true);
  // Some tests stop the server.
  const timer = setInterval(() => push().catch(() => undefined), 1000);
  onTestFinished(() => clearInterval(timer));
}
