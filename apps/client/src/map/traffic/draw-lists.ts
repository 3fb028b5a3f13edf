import {
  type Box,
  clamp,
  type DrawnTarget,
  type Frame,
  metresPerUnit,
  type PlannedTarget,
  RADIANS,
} from '@datablock/core';
import type { Shape } from '@datablock/layers';
import type { Color } from '../../store/theme.ts';
import type { UserSettings } from '../../store/types.ts';
import { isParked, symbolOf } from './symbol-shapes.ts';
import type { TargetColors } from './target-colors.ts';

type Labeled = DrawnTarget & { label: Box };

/** A symbol's appearance is cached together with the values that it was derived from. */
interface Appearance extends Pick<PlannedTarget, 'identity' | 'state'> {
  colors: TargetColors;
  shape: Shape;
  /** A symbol that stays upright has no course. */
  course: number | undefined;
  /** This is a unit vector, and a speed in world units a second. A target that is parked or coasting has none. */
  velocity: { east: number; north: number; speed: number } | undefined;
  color: Color;
  highlighted: boolean;
}

const cache = new WeakMap<PlannedTarget, Appearance>();

const isCurrent = (
  appearance: Appearance | undefined,
  target: PlannedTarget,
  colors: TargetColors,
): appearance is Appearance =>
  appearance?.state === target.state && appearance.identity === target.identity && appearance.colors === colors;

function velocityOf(target: PlannedTarget): Appearance['velocity'] {
  const { speed, course, coasting } = target.state;
  if (speed === undefined || course === undefined || coasting || isParked(target)) return undefined;
  const units = speed / metresPerUnit(target.path[2]);
  return { east: Math.sin(course * RADIANS), north: Math.cos(course * RADIANS), speed: units };
}

function appearanceOf(target: PlannedTarget, colors: TargetColors): Appearance {
  const known = cache.get(target);
  if (isCurrent(known, target, colors)) return known;
  const { identity, state } = target;
  const { solid, hollow, turns } = symbolOf(target, colors.ruleOf(target));
  const highlight = colors.highlight(target);
  const appearance = {
    identity,
    state,
    colors,
    shape: state.coasting ? hollow : solid,
    course: turns ? (state.course ?? state.heading) : undefined,
    velocity: velocityOf(target),
    color: highlight ?? colors.color(target),
    highlighted: highlight !== undefined,
  };
  cache.set(target, appearance);
  return appearance;
}

/** Unlabeled targets fade as the screen area for each target falls from `ample` to `crowded`. */
const ROOM_PX2 = { crowded: 700, ample: 2400 };
/** Unlabeled targets are always a little fainter, which helps to tell whose label is whose. */
const UNLABELED_PROMINENCE = 0.7;
/** In a crowd with more highlighted targets than this, an alert alone earns no vector, history or conflict line. */
const MAX_HIGHLIGHTED = 200;

export interface DrawItem {
  drawn: DrawnTarget;
  appearance: Appearance;
  prominence: number;
}

/**
 * Sorts a frame's targets into lists in one pass, so that each painter visits only those that concern it. In a crowd,
 * only the targets with a label keep their full size, their vector and their history.
 */
export class DrawLists {
  /** The items are reused from frame to frame, to save allocations. */
  readonly all: DrawItem[] = [];
  prominent: DrawItem[] = [];
  highlighted: DrawItem[] = [];
  labeled: Labeled[] = [];

  sort({ view, targets }: Frame, colors: TargetColors, { mode, selected }: UserSettings): void {
    // In all mode every target has a label, so a label earns no prominence.
    const allLabeled = mode === 'all';
    const each = (view.width * view.height) / targets.length;
    const room = clamp((each - ROOM_PX2.crowded) / (ROOM_PX2.ample - ROOM_PX2.crowded), 0, 1);
    const least = allLabeled ? room : UNLABELED_PROMINENCE * room;
    const { all } = this;
    [this.prominent, this.highlighted, this.labeled] = [[], [], []];
    all.length = Math.min(all.length, targets.length);
    for (let i = 0; i < targets.length; i++) {
      const drawn = targets[i];
      if (i === all.length) all.push({ drawn, appearance: appearanceOf(drawn.target, colors), prominence: least });
      const item = all[i];
      item.drawn = drawn;
      // Targets mostly keep their order between frames, so the item's last appearance usually still holds.
      if (!isCurrent(item.appearance, drawn.target, colors)) item.appearance = appearanceOf(drawn.target, colors);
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
