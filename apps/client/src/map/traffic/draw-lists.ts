import { type Box, clamp, type DrawnTarget, type Frame, type PlannedTarget } from '@datablock/core';
import type { Shape } from '../../drawing/atlas.ts';
import type { Color } from '../../store/theme.ts';
import type { UserSettings } from '../../store/types.ts';
import { symbolOf } from './symbol-shapes.ts';
import type { TargetColors } from './target-colors.ts';

type Labeled = DrawnTarget & { label: Box };

/** How a target's symbol looks, and what that was derived from. */
interface Appearance extends Pick<PlannedTarget, 'identity' | 'state'> {
  targetColors: TargetColors;
  shape: Shape;
  /** The compass direction in which it points. Undefined if it stays upright. */
  course: number | undefined;
  color: Color;
  highlighted: boolean;
}

const cache = new WeakMap<PlannedTarget, Appearance>();

const isCurrent = (
  appearance: Appearance | undefined,
  target: PlannedTarget,
  targetColors: TargetColors,
): appearance is Appearance =>
  appearance?.state === target.state &&
  appearance.identity === target.identity &&
  appearance.targetColors === targetColors;

function appearanceOf(target: PlannedTarget, targetColors: TargetColors): Appearance {
  const known = cache.get(target);
  if (isCurrent(known, target, targetColors)) return known;
  const { identity, state } = target;
  const { solid, hollow, turns } = symbolOf(target);
  const highlight = targetColors.highlight(target);
  const appearance = {
    identity,
    state,
    targetColors,
    shape: state.coasting ? hollow : solid,
    course: turns ? (state.course ?? state.heading) : undefined,
    color: highlight ?? targetColors.color(target),
    highlighted: highlight !== undefined,
  };
  cache.set(target, appearance);
  return appearance;
}

/** Square pixels of screen to a target. Between these, targets without a label step back. */
const ROOM_PX2 = { crowded: 700, ample: 2400 };
/** Even with room to spare, they do so a little, which helps to tell whose label is whose. */
const UNLABELED_PROMINENCE = 0.7;
/** In a crowd with more marked targets than this, an alert alone earns no vector, history or conflict line. */
const MAX_HIGHLIGHTED = 200;

/** A target with its appearance, and its prominence from 0 to 1. */
export interface DrawItem {
  drawn: DrawnTarget;
  appearance: Appearance;
  prominence: number;
}

/**
 * A frame's targets, sorted in one pass, so that each painter visits only those that concern it. In a crowd, only the
 * targets with a label keep their full size, their vector and their history.
 */
export class DrawLists {
  /** These are used again for the next frame. */
  readonly all: DrawItem[] = [];
  /** Those that have a vector and a history. */
  prominent: DrawItem[] = [];
  highlighted: DrawItem[] = [];
  labeled: Labeled[] = [];

  sort({ view, targets }: Frame, targetColors: TargetColors, { mode, selected }: UserSettings): void {
    // In all mode a label sets no target apart.
    const allLabeled = mode === 'all';
    const each = (view.width * view.height) / targets.length;
    const room = clamp((each - ROOM_PX2.crowded) / (ROOM_PX2.ample - ROOM_PX2.crowded), 0, 1);
    const least = allLabeled ? room : UNLABELED_PROMINENCE * room;
    const { all } = this;
    [this.prominent, this.highlighted, this.labeled] = [[], [], []];
    all.length = Math.min(all.length, targets.length);
    for (let i = 0; i < targets.length; i++) {
      const drawn = targets[i];
      if (i === all.length)
        all.push({ drawn, appearance: appearanceOf(drawn.target, targetColors), prominence: least });
      const item = all[i];
      item.drawn = drawn;
      // Targets mostly keep their order, which saves looking them up.
      if (!isCurrent(item.appearance, drawn.target, targetColors))
        item.appearance = appearanceOf(drawn.target, targetColors);
      const { highlighted } = item.appearance;
      item.prominence = highlighted ? 1 : drawn.label && !allLabeled ? Math.max(drawn.opacity, least) : least;
      if (item.prominence > 0) this.prominent.push(item);
      if (highlighted) this.highlighted.push(item);
      if (drawn.label) this.labeled.push(drawn as Labeled);
    }
    if (room === 0 && this.highlighted.length > MAX_HIGHLIGHTED)
      this.prominent = this.prominent.filter(
        ({ drawn }) =>
          (drawn.label && !allLabeled) || (selected !== undefined && drawn.target.identity.id === selected),
      );
  }
}
