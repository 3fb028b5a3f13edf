import { Schedule } from './schedule.ts';
import { type Activity, type Part, type Stay, worthOf } from './stays.ts';
import type { TimelineRules } from './timeline.ts';

/** How many stays and conflicts the exchanges of one call may look at: under a second's worth. */
export const EXCHANGE_WORK = 3_000_000;

/**
 * The paper's greedy, then exchanges for as long as one gains and `work` lasts.
 * Each only raises the value, so the paper's bounds hold. With no work it is the greedy alone.
 */
export function solveGreedily({ stays, k }: Part, model: TimelineRules['model'], work: number): Activity {
  const schedule = new Schedule(model, k);
  schedule.fill(stays);
  schedule.keep();
  const limit = schedule.work + work;
  const heaviestFirst = stays.toSorted((a, b) => worthOf(b, [b.from, b.to]) - worthOf(a, [a.from, a.to]));
  for (let hasGained = true; hasGained;) {
    hasGained = false;
    for (const stay of heaviestFirst) {
      if (schedule.work >= limit) return schedule.activity;
      const active = schedule.activity.get(stay);
      if (active?.[0] === stay.from && active[1] === stay.to) continue;
      giveWayTo(stay, schedule, stays);
      if (schedule.keepIfBetter()) hasGained = true;
    }
  }
  return schedule.activity;
}

/** Shows the whole of one stay at the cost of whatever is in its way, and fills the room that this leaves. */
function giveWayTo(stay: Stay, schedule: Schedule, stays: Stay[]): void {
  const { activity, load } = schedule;
  const inTheWay = stay.conflicts.filter(({ other, from, to }) => {
    const active = activity.get(other);
    return active && active[0] < to && from < active[1];
  });
  const hidden = [stay, ...inTheWay.map(({ other }) => other)].flatMap((other) => schedule.hide(other));
  for (let time; (time = load.firstFull([stay.from, stay.to])) !== undefined;)
    for (const other of schedule.hide(lightestAt(time, schedule))) hidden.push(other);
  schedule.fill([stay]);
  // A freed place among the k is of use to any stay, and freed room only to a neighbour.
  schedule.fill(
    load.isCapped ? stays : new Set(hidden.flatMap((one) => [one, ...one.conflicts.map(({ other }) => other)])),
  );
}

function lightestAt(time: number, schedule: Schedule): Stay {
  schedule.work += schedule.activity.size;
  const active = [...schedule.activity].filter(([, [from, to]]) => from <= time && time < to);
  return active.reduce((lightest, next) => (worthOf(...next) < worthOf(...lightest) ? next : lightest))[0];
}
