import { type Box, overlap, type PublicFrame } from '@datablock/core';

export const labelsOf = ({ targets }: PublicFrame): (Box & { id: string })[] =>
  targets.flatMap(({ id, label, w, h }) => (label ? [{ id, left: label[0], top: label[1], w, h }] : []));

/** The pairs of ids whose labels overlap by more than a frame's rounding. */
export function overlapsIn(frame: PublicFrame): string[][] {
  const labels = labelsOf(frame).map((label) => ({ ...label, w: label.w - 0.02, h: label.h - 0.02 }));
  return labels.flatMap((a, i) => labels.slice(0, i).flatMap((b) => (overlap(a, b) ? [[a.id, b.id]] : [])));
}

export function targetIn({ targets }: PublicFrame, id: string) {
  return targets.find((target) => target.id === id);
}

/** How far the targets reach across the screen, which tells the zoom. */
export const screenSpread = ({ targets }: PublicFrame) =>
  Math.max(...targets.map(({ x }) => x)) - Math.min(...targets.map(({ x }) => x));
