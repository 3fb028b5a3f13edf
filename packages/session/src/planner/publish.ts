import { type Box, type CollisionIndex, GLIDE_S, Transitions } from '@datablock/core';
import type { TargetUpdate } from '@datablock/proto';
import type { Target } from './target.ts';

const sameBox = (a: Box | undefined, b: Box | undefined) =>
  a === b || (a?.left === b?.left && a?.top === b?.top && a?.w === b?.w && a?.h === b?.h);

/** Collects what a step has changed, or with `whole` everything, and notes that the viewer now has it. */
export function publish(targets: Iterable<Target>, field: CollisionIndex, whole: boolean): TargetUpdate[] {
  const { commit } = field.window;
  const transitions = new Transitions(field);
  const changes: TargetUpdate[] = [];
  for (const target of targets) {
    const { label, sentBox } = target;
    const isSame = sameBox(label.box, sentBox);
    // This step knows nothing of a fade or glide that is still under way, so it cuts that short.
    const isBusy = commit < target.busyUntil;
    if (!isSame || isBusy || whole) {
      const placement = transitions.placement(label, isBusy || whole ? undefined : sentBox);
      if (sentBox || field.settings.mode === 'all') delete placement.fadeIn;
      target.tell().label = placement;
      target.busyUntil = placement.from || placement.fadeIn ? commit + GLIDE_S : -Infinity;
    }
    if (label.slot !== label.sentSlot && !label.isNew) label.changedAt = commit;
    if (field.isPresent(label)) label.isNew = false;
    label.sentSlot = label.slot;
    target.sentBox = label.box;
    if (whole)
      Object.assign(target.tell(), {
        identity: target.track.identity,
        state: target.state,
        path: target.path,
        weight: label.weight,
      });
    if (target.news) changes.push(target.news);
    target.news = undefined;
  }
  return changes;
}
