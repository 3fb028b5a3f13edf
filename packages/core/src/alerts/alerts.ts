import type { Alert } from '../plan/update.ts';
import { emergencyOf, type Track } from '../tracks/track.ts';

/** The alerts among the tracks at a traffic time. */
export function findAlerts(tracks: readonly Track[], time: number): Alert[] {
  return tracks
    .filter((track) => track.time <= time && emergencyOf(track.identity))
    .map(({ identity }) => ({ type: 'emergency', ids: [identity.id] }));
}
