/** Scores any labeler on what a viewer would see. */
import type { PublicFrame, Settings } from '@datablock/core';

/** A change this soon after the same label's last is a twitch. */
const TWITCH_S = 5;
/** A label that slides on from frame to frame makes one move in this time. */
const GLIDE_S = 1;
/** A label that shifts by less stands still: the rest is rounding. */
const STILL_PX = 0.1;

export interface Score {
  /** The share of target time with a label. */
  shown: number;
  /** The same share for whole labels, where the settings give every label one size. */
  whole: number;
  /** Appearances, disappearances and moves, for each target and minute. */
  changes: number;
  twitches: number;
}

/** A label's corner relative to its target, and its height, which changes when it shrinks or grows. */
type Offset = [x: number, y: number, h: number];
const distance = (a: Offset, b: Offset) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** Targets nearer to an edge than a label's reach are left out. */
export function score(
  frames: PublicFrame[],
  fps: number,
  { view, leader, labelSize }: Pick<Settings, 'view' | 'leader' | 'labelSize'>,
): Score {
  let [seen, shown, whole, changes, twitches] = [0, 0, 0, 0, 0];
  let before = new Map<string, { offset: Offset | null; changedAt: number; glidingFrom?: Offset }>();
  for (const { t, targets } of frames) {
    const now: typeof before = new Map();
    for (const { id, x, y, w, h, label } of targets) {
      const size = labelSize ?? { w, h };
      if (Math.min(x, view.width - x) < size.w + leader || Math.min(y, view.height - y) < size.h + leader) continue;
      seen++;
      if (label) shown++;
      if (label && h === size.h) whole++;
      const offset: Offset | null = label && [label[0] - x, label[1] - y, h];
      const { offset: last, changedAt, glidingFrom } = before.get(id) ?? { offset, changedAt: -Infinity };
      const hasChanged = offset && last ? distance(offset, last) > STILL_PX : offset !== last;
      const glidesOn =
        offset &&
        last &&
        glidingFrom &&
        t - changedAt < GLIDE_S &&
        distance(offset, glidingFrom) > distance(last, glidingFrom);
      if (!hasChanged) {
        now.set(id, { offset, changedAt });
      } else if (glidesOn) {
        now.set(id, { offset, changedAt, glidingFrom });
      } else {
        changes++;
        if (t - changedAt < TWITCH_S) twitches++;
        now.set(id, { offset, changedAt: t, glidingFrom: (offset && last) ?? undefined });
      }
    }
    before = now;
  }
  const minutes = seen / fps / 60;
  return { shown: shown / seen, whole: whole / seen, changes: changes / minutes, twitches: twitches / minutes };
}
