/** Simulates traffic over Europe. It runs to a timetable, so any moment can be asked for without those before it. */
import { type Report, seededRandom } from '@datablock/core';
import { randomInt } from './random.ts';
import { scheduleSurface } from './surface.ts';
import { scheduleFlights } from './timetable.ts';

/** This many aircraft fill a laptop's screen, and still let most labels show. */
const DEFAULT_AIRCRAFT = 210;
/** Each target reports at its own steady interval, from one second up to this many. */
const MAX_INTERVAL_S = 5;

interface SimulatorOptions {
  seed: number;
  /** This many aircraft are under way, on average. */
  aircraft?: number;
}

export function createSimulator({ seed, aircraft = DEFAULT_AIRCRAFT }: SimulatorOptions) {
  if (!Number.isFinite(aircraft) || aircraft < 0) {
    throw new RangeError(`The number of simulated aircraft must be zero or more, not ${aircraft}.`);
  }
  const random = seededRandom(seed);
  const targets = [...scheduleSurface(random), ...scheduleFlights(aircraft, random)].map((target) => {
    // Whole milliseconds give a report exactly the same time in every window.
    const intervalMs = 1000 * (1 + randomInt(random, MAX_INTERVAL_S));
    return { ...target, intervalMs, phaseMs: randomInt(random, intervalMs) };
  });

  /** Returns the reports from `from` up to, but not including, `to`, in time order. */
  function reports(from: number, to: number): Report[] {
    const found: Report[] = [];
    for (const { identity, trajectory, start, period, intervalMs, phaseMs } of targets) {
      const firstMs = phaseMs + intervalMs * Math.floor((from * 1000 - phaseMs) / intervalMs);
      for (let ms = firstMs; ms / 1000 < to; ms += intervalMs) {
        const time = ms / 1000;
        const elapsed = (((time - start) % period) + period) % period;
        if (time < from || elapsed > trajectory.duration) continue;
        found.push({ time, simulated: true, ...identity, ...trajectory.at(elapsed) });
      }
    }
    return found.sort((a, b) => a.time - b.time);
  }

  return { reports };
}
