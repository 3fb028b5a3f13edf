import type { Box } from '../geometry/box.ts';
import type { Path } from '../geometry/path.ts';
import { type CollisionIndex, SYMBOL, TARGET } from './collision-index.ts';
import type { Label } from './label.ts';
import type { LabelIntervals, TimeRange } from './placement.ts';
import { DWELL_S, ROOM_TO_STAY_PX } from './tuning.ts';

/** The earliest conflicts are the ones that explain something. */
const MAX_CONFLICTS = 24;

type Conflict = LabelIntervals['conflicts'][number] & { yields: boolean };

/** A label's presence, conflict and activity intervals over the horizon, as things stand. */
export function outlookOf(field: CollisionIndex, label: Label): LabelIntervals {
  const horizon = { from: field.window.commit, to: field.window.end };
  const presence = field.onScreen(label, TARGET).map(([from, to]) => ({ from, to }));
  const prospects = (label.box ? [label.box] : label.slots.list).map((box) => {
    const conflicts = conflictsOf(field, label, box).sort((a, b) => a.from - b.from);
    const hiding = field.settings.mode === 'all' ? [] : conflicts.filter(({ yields }) => !yields);
    const free = presence.flatMap((span) => without(span, hiding));
    const isNow = ({ from }: TimeRange) => from === horizon.from;
    // A hidden label with a slot that is free now lacks a place among the k, and there is no telling when one comes.
    const activity = free.filter((span) => (isNow(span) ? label.box !== undefined : span.to - span.from >= DWELL_S));
    return { conflicts, activity, freeAt: free.find(({ from, to }) => to - from >= DWELL_S)?.from ?? horizon.to };
  });
  const { conflicts, activity } = prospects.reduce((best, next) => (next.freeAt < best.freeAt ? next : best));
  const listed = conflicts.toSorted((a, b) => +a.yields - +b.yields).slice(0, MAX_CONFLICTS);
  return { id: label.id, horizon, presence, activity, conflicts: listed.map(({ id, from, to }) => ({ id, from, to })) };
}

function conflictsOf(field: CollisionIndex, label: Label, a: Box): Conflict[] {
  const { encounter, window, settings } = field;
  const room = label.box ? ROOM_TO_STAY_PX : field.room;
  const against = (path: Path, b: Box, id: string, yields: boolean): Conflict[] =>
    encounter.set(label.path, path, window.commit, window.end)
      ? encounter.overlapIntervals(a, b, room).map(([from, to]) => ({ id, from, to, yields }))
      : [];
  const hasSymbolsInTheWay = settings.mode === 'declutter' && field.avoidsSymbols(label);
  return [
    ...(label.isPinned ? [] : settings.covered).flatMap((panel) => against(field.still, panel, '', false)),
    ...field
      .near(label, a)
      .flatMap((other) => [
        ...(hasSymbolsInTheWay ? against(other.path, SYMBOL, other.id, false) : []),
        ...(other.box ? against(other.path, other.box, other.id, label.evicts(other)) : []),
      ]),
  ];
}

/** `holes` are in order of their starts. */
function without({ from, to }: TimeRange, holes: TimeRange[]): TimeRange[] {
  const left: TimeRange[] = [];
  let start = from;
  for (const hole of holes) {
    if (hole.from > start && start < to) left.push({ from: start, to: Math.min(hole.from, to) });
    start = Math.max(start, hole.to);
  }
  return start < to ? [...left, { from: start, to }] : left;
}
