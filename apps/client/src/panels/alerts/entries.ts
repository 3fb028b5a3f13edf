import { type Alert, WATCHED_TARGETS, type WatchMatch } from '@datablock/core';
import type { WatchMatches } from '@datablock/proto';
import { bidiIsolated } from '../../ui/format.ts';

/** An entry of the alert list is an alert, or a match of the viewer's own watch or of the profile's rules. */
export type AlertEntry = Omit<Alert, 'type'> & { type: Alert['type'] | keyof WatchMatches; match?: WatchMatch };

export const matchEntries = (matches: WatchMatches, type: keyof WatchMatches): AlertEntry[] =>
  matches[type].map((match) => ({ type, ids: [match.id], match }));

/** A caution asks for no attention, so it comes last and needs no acknowledgement. */
export const isCaution = ({ type }: AlertEntry) => type === 'caution';

export const entriesOf = (alerts: Alert[], matches: WatchMatches): AlertEntry[] => [
  ...alerts.filter((alert) => !isCaution(alert)),
  ...matchEntries(matches, 'own'),
  ...matchEntries(matches, 'profile'),
  ...alerts.filter(isCaution),
];

const TITLES: Record<Alert['type'], string> = {
  emergency: 'Emergency',
  separation: 'Separation',
  caution: 'Caution: no level-off known',
  approach: 'Close approach',
};

export function titleOf({ type, match }: AlertEntry): string {
  const rule = bidiIsolated(match?.rule ?? '');
  if (type === 'own') return match?.rule === WATCHED_TARGETS ? 'Watched' : `In ${rule}`;
  return type === 'profile' ? rule : TITLES[type];
}
