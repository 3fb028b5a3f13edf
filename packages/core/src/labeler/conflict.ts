import type { Box } from '../geometry/box.ts';
import { type CollisionIndex, mayMeet, SYMBOL } from './collision-index.ts';
import type { Label } from './label.ts';
import { ROOM_TO_STAY_PX } from './tuning.ts';

export interface Conflict {
  at: number;
  /** The other label, unless it is a symbol or a panel that is in the way. */
  rival: Label | undefined;
}

/** The first conflict of one box before `until`, or `until` if there is none. The label `ignored` does not count. */
export function firstConflict(field: CollisionIndex, label: Label, box: Box, until: number, ignored?: Label): Conflict {
  const { encounter } = field;
  const { commit } = field.window;
  const symbolsCount = field.avoidsSymbols(label);
  let at = Math.min(field.coveredAt(label, box), until);
  let rival: Label | undefined;
  for (const other of field.near(label, box)) {
    const otherBox = other === ignored ? undefined : other.box;
    const mayHitSymbol = symbolsCount && mayMeet(label, box, other, SYMBOL);
    const mayHitLabel = otherBox !== undefined && mayMeet(label, box, other, otherBox);
    if (!(mayHitSymbol || mayHitLabel) || !encounter.set(label.path, other.path, commit, until)) continue;
    const labelAt = mayHitLabel ? encounter.firstOverlap(box, otherBox, ROOM_TO_STAY_PX) : Infinity;
    if (labelAt < at) [at, rival] = [labelAt, other];
    const symbolAt = mayHitSymbol ? encounter.firstOverlap(box, SYMBOL, ROOM_TO_STAY_PX) : Infinity;
    if (symbolAt <= at) [at, rival] = [symbolAt, undefined];
  }
  return { at, rival };
}
