/** Simulates traffic over Europe. It runs to a timetable, so any moment can be asked for without those before it. */
import { type Report, seededRandom } from '@datablock/core';
import { type Clearance, Pilot } from './pilot.ts';
import { randomInt } from './random.ts';
import { scheduleSurface } from './surface.ts';
import { scheduleFlights } from './timetable.ts';

export type { Clearance };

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

  /** An aircraft that has been given a clearance has a pilot for the rest of its flight. */
  const pilots = new Map<string, Pilot>();

  /**
   * Returns the reports from `from` up to, but not including, `to`, in time order. The clearances, by id, hold
   * throughout. Once there has been one, each call must begin no earlier than the last one ended.
   */
  function reports(from: number, to: number, clearances?: ReadonlyMap<string, Clearance>): Report[] {
    const found: Report[] = [];
    for (const { identity, trajectory, start, period, intervalMs, phaseMs } of targets) {
      const clearance = identity.kind === 'aircraft' ? clearances?.get(identity.id) : undefined;
      const firstMs = phaseMs + intervalMs * Math.floor((from * 1000 - phaseMs) / intervalMs);
      for (let ms = firstMs; ms / 1000 < to; ms += intervalMs) {
        const time = ms / 1000;
        const elapsed = (((time - start) % period) + period) % period;
        if (time < from) continue;
        const isScheduled = elapsed <= trajectory.duration;
        let pilot = pilots.get(identity.id);
        if (!pilot && clearance && isScheduled) {
          const since = Math.min(time - from, elapsed);
          pilots.set(identity.id, (pilot = new Pilot(trajectory, elapsed - since, time - since)));
        }
        const point = pilot ? pilot.flyTo(time, clearance) : isScheduled && trajectory.at(elapsed);
        if (point && !pilot?.hasArrived) found.push({ time, simulated: true, ...identity, ...point });
        // An aircraft that has arrived early stays away until the timetable's flight has ended too.
        if (pilot?.hasArrived && !isScheduled) pilots.delete(identity.id);
      }
    }
    return found.sort((a, b) => a.time - b.time);
  }

  return { reports };
}
