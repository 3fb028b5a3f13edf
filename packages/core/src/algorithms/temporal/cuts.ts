/** The times at which an optimal activity may need to start or end. They cut each stay into pieces. */
import { tooLarge } from '../solver/input.ts';
import { ascending, bisect, type Part, type Stay } from './stays.ts';
import type { TimelineRules } from './timeline.ts';

/** Each piece is a variable, and the solver has no hope with more. */
const MAX_PIECES = 50_000;

/** By stay, in order, with its own two ends. `events` are the ends of all the given intervals, in order. */
export function cutsOf({ stays, k }: Part, model: TimelineRules['model'], events: number[]): Map<Stay, number[]> {
  const cuts = new Map(stays.map((stay) => [stay, new Set([stay.from, stay.to])]));
  let pieces = stays.length;
  function cut(stay: Stay, time: number): boolean {
    const times = cuts.get(stay);
    if (!times || times.has(time)) return false;
    times.add(time);
    if (++pieces > MAX_PIECES) throw tooManyPieces();
    return true;
  }
  if (pieces > MAX_PIECES) throw tooManyPieces();

  for (const stay of stays)
    for (const { from, to } of stay.conflicts) {
      // In AM2 a witness is active from the start of its presence, so it cuts another short as their conflict starts.
      if (model === 'AM2') cut(stay, from);
      if (model !== 'AM3') continue;
      // One label may take over from another in mid-conflict. Through k, any event can be the reason.
      if (k < Infinity) for (let i = bisect(events, (time) => time < from); events[i] <= to; i++) cut(stay, events[i]);
      // Without k, only an event that a chain of conflicts leads to can be.
      else
        for (const time of [from, to]) {
          const chain = cut(stay, time) ? [stay] : [];
          for (const { conflicts } of chain)
            for (const next of conflicts)
              if (next.from <= time && time <= next.to && cut(next.other, time)) chain.push(next.other);
        }
    }
  return new Map([...cuts].map(([stay, times]) => [stay, ascending(times)]));
}

const tooManyPieces = () => tooLarge('ilp', `its program has over ${MAX_PIECES} variables; use 'greedy'`);
