import type { Fix, Identity } from '@datablock/core';
import { pieceOf } from './line.ts';

export type State = Omit<Fix, 'id' | 'time'>;

export interface Journey {
  duration: number;
  at(elapsed: number): State;
}

/** A target that sets out on its journey at `start`, and every `period` seconds before and after. */
export interface Service {
  identity: Identity;
  journey: Journey;
  start: number;
  period: number;
}

export interface Progress {
  duration: number;
  at(elapsed: number): { distance: number; speed: number };
}

/** About how many seconds each spell of even acceleration lasts. */
const SPELL_S = 10;
/** Metres. It gets a target moving from rest. */
const SHORTEST_SPELL = 50;

/** The speed that is reached from rest within a distance, and from which a target can stop within it. */
export const speedWithin = (distance: number, acceleration: number) => Math.sqrt(2 * acceleration * distance);

/** Turns speed by distance into distance by time. The speed may be zero only at the ends. */
export function progressAlong(length: number, speedAt: (distance: number) => number): Progress {
  const [times, distances, speeds] = [[0], [0], [speedAt(0)]];
  for (let i = 0; distances[i] < length; i++) {
    const reach = distances[i] + Math.max(speeds[i] * SPELL_S, SHORTEST_SPELL);
    const distance = reach > length - SHORTEST_SPELL ? length : reach;
    distances.push(distance);
    speeds.push(speedAt(distance));
    times.push(times[i] + (2 * (distance - distances[i])) / (speeds[i] + speeds[i + 1]));
  }
  return {
    duration: times[times.length - 1],
    at(elapsed) {
      const i = pieceOf(times, elapsed);
      if (elapsed >= times[i + 1]) return { distance: length, speed: speeds[i + 1] };
      const since = elapsed - times[i];
      const speed = speeds[i] + ((speeds[i + 1] - speeds[i]) * since) / (times[i + 1] - times[i]);
      return { distance: distances[i] + (since * (speeds[i] + speed)) / 2, speed };
    },
  };
}
