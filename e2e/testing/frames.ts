import { type Box, clamp, overlap, type PublicFrame, SYMBOL_PX } from '@datablock/core';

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

/** The pairs of ids in which the leader of the first passes through the label of the second. */
export function piercingsIn(frame: PublicFrame): string[][] {
  const inner = labelsOf(frame).map(({ id, left, top, w, h }) => ({
    id,
    left: left + 0.1,
    top: top + 0.1,
    w: w - 0.2,
    h: h - 0.2,
  }));
  return frame.targets.flatMap(({ id, x, y, w, h, label }) => {
    if (!label) return [];
    const [right, down] = [clamp(x, label[0], label[0] + w) - x, clamp(y, label[1], label[1] + h) - y];
    const length = Math.hypot(right, down);
    const bounds = { left: x + Math.min(right, 0), top: y + Math.min(down, 0), w: Math.abs(right), h: Math.abs(down) };
    const pierces = (box: Box) => {
      for (let px = SYMBOL_PX / 2; px < length; px += 0.5)
        if (overlap(box, { left: x + (right * px) / length, top: y + (down * px) / length, w: 0, h: 0 })) return true;
      return false;
    };
    return inner.filter((box) => overlap(bounds, box) && pierces(box)).map((box) => [id, box.id]);
  });
}

/** The ids of the labels that go and return within a second by the frames' `t`, while their targets stay in view. */
export function blinksIn(frames: PublicFrame[]): string[] {
  const blinks: string[] = [];
  let wentAt = new Map<string, number | undefined>();
  for (const { t, targets } of frames) {
    for (const { id, label } of targets) if (label && t - (wentAt.get(id) ?? -Infinity) < 1) blinks.push(id);
    wentAt = new Map(
      targets.map(({ id, label }) => [id, label ? undefined : wentAt.has(id) ? (wentAt.get(id) ?? t) : -Infinity]),
    );
  }
  return blinks;
}
