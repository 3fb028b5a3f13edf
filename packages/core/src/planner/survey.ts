/** How long a label could hold its slots: the first conflict interval of each, in closed form. */
import type { Box } from '../geometry/box.ts';
import { type Field, firstClash, mayMeet, SYMBOL } from './field.ts';
import type { Label } from './label.ts';
import { ROOM_TO_ENTER_PX } from './tuning.ts';

/** What ends a label's stay in one slot. */
export interface Prospect {
  /** When a symbol, a panel or the horizon does. */
  hardAt: number;
  /** The first two labels that do so earlier, and when these and the third do. */
  first: Label | undefined;
  second: Label | undefined;
  firstAt: number;
  secondAt: number;
  thirdAt: number;
}

export const avoidsSymbols = (field: Field, label: Label) => field.settings.symbols === 'avoid' && !label.isPinned;

/** A prospect for each slot. Slots that something fixed ends before `needed` are not looked into further. */
export function survey(field: Field, label: Label, needed: number): Prospect[] {
  const { encounter } = field;
  const { commit, end } = field.window;
  const { list, hull } = label.slots;
  const near = field.near(label, hull);
  const prospects = list.map((slot): Prospect => {
    const hardAt = Math.min(field.coveredAt(label, slot), end);
    return { hardAt, first: undefined, second: undefined, firstAt: end, secondAt: end, thirdAt: end };
  });

  let open = list.length;
  if (avoidsSymbols(field, label))
    for (let n = 0; n < near.length && open > 0; n++) {
      if (!mayMeet(label, hull, near[n], SYMBOL) || !encounter.set(label.path, near[n].path, commit, end)) continue;
      for (let i = 0; i < list.length; i++) {
        const prospect = prospects[i];
        if (prospect.hardAt < needed) continue;
        const at = firstClash(encounter, list[i], SYMBOL, ROOM_TO_ENTER_PX);
        if (at < prospect.hardAt) prospect.hardAt = at;
        if (at < needed) open--;
      }
    }

  for (let n = 0; n < near.length && open > 0; n++) {
    const other = near[n];
    const { box } = other;
    if (!box || !mayMeet(label, hull, other, box) || !encounter.set(label.path, other.path, commit, end)) continue;
    for (let i = 0; i < list.length; i++) {
      const prospect = prospects[i];
      if (prospect.hardAt < needed) continue;
      const at = firstClash(encounter, list[i], box, ROOM_TO_ENTER_PX);
      if (at < prospect.thirdAt && at < prospect.hardAt) addBlocker(prospect, other, at);
    }
  }
  label.freeUntil = prospects.map(({ hardAt, firstAt }) => Math.min(hardAt, firstAt));
  label.surveyedAt = commit;
  return prospects;
}

function addBlocker(prospect: Prospect, other: Label, at: number): void {
  prospect.thirdAt = Math.max(at, prospect.secondAt);
  if (at < prospect.firstAt) {
    prospect.second = prospect.first;
    prospect.secondAt = prospect.firstAt;
    prospect.first = other;
    prospect.firstAt = at;
  } else if (at < prospect.secondAt) {
    prospect.second = other;
    prospect.secondAt = at;
  }
}

export interface Conflict {
  at: number;
  /** The other label, unless it is a symbol or a panel that is in the way. */
  rival?: Label;
}

/** The first conflict of one box before `until`, or `until` if there is none. The label `ignored` does not count. */
export function firstConflict(
  field: Field,
  label: Label,
  box: Box,
  until: number,
  room: number,
  ignored?: Label,
): Conflict {
  const { encounter } = field;
  const { commit } = field.window;
  const symbolsCount = avoidsSymbols(field, label);
  let at = Math.min(label.isPinned ? Infinity : field.coveredAt(label, box), until);
  let rival: Label | undefined;
  for (const other of field.near(label, box)) {
    const otherBox = other === ignored ? undefined : other.box;
    const mayHitSymbol = symbolsCount && mayMeet(label, box, other, SYMBOL);
    const mayHitLabel = otherBox !== undefined && mayMeet(label, box, other, otherBox);
    if (!(mayHitSymbol || mayHitLabel) || !encounter.set(label.path, other.path, commit, until)) continue;
    const labelAt = mayHitLabel ? firstClash(encounter, box, otherBox, room) : Infinity;
    if (labelAt < at) [at, rival] = [labelAt, other];
    const symbolAt = mayHitSymbol ? firstClash(encounter, box, SYMBOL, room) : Infinity;
    if (symbolAt <= at) [at, rival] = [symbolAt, undefined];
  }
  return { at, rival };
}
