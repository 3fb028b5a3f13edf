import type { Box } from '../geometry/box.ts';
import { endOf, type Path, segmentAt, startOf } from '../geometry/path.ts';
import { type View, Viewport } from '../geometry/viewport.ts';
import { FADE_S, GLIDE_S, type Placement } from '../labeler/placement.ts';
import { dataBlockLines, dataBlockSize } from '../profile/data-block.ts';
import type { TargetState } from '../tracking/report.ts';
import type { Track } from '../tracking/track.ts';
import type { Settings } from './settings.ts';

export interface PlannedTarget {
  /** Identity, state and path are replaced and never mutated, so caches can compare them by reference. */
  identity: Track['identity'];
  state: TargetState;
  path: Path;
  label: Placement;
  /** The label's fade or glide began at this viewer time. */
  labelSince: number;
  weight: number;
}

/** A drawn target has its position and label in screen pixels. */
export interface DrawnTarget {
  target: PlannedTarget;
  x: number;
  y: number;
  /** A hidden label is undefined. A label with any opacity counts as shown. */
  label: Box | undefined;
  /** Whether the label shows its first line alone. During a gesture this may differ from the plan. */
  short?: boolean;
  opacity: number;
}

/** A frame holds the targets that are in view at one instant of viewer time. */
export interface Frame {
  time: number;
  view: View;
  targets: DrawnTarget[];
}

/** Samples a plan at a viewer time, which must be the one that `plan.advance` returned. */
export function sampleFrame(plan: { targets: ReadonlyMap<number, PlannedTarget> }, time: number, view: View): Frame {
  const projection = new Viewport(view);
  const targets: DrawnTarget[] = [];
  // This runs for every target in every frame, so it allocates no points.
  for (const target of plan.targets.values()) {
    const { path } = target;
    if (time < startOf(path) || time > endOf(path)) continue;
    const i = segmentAt(path, time);
    const share = (time - path[i]) / (path[i + 3] - path[i]);
    const east = projection.eastAlong(path, path[i + 1] + (path[i + 4] - path[i + 1]) * share);
    const south = path[i + 2] + (path[i + 5] - path[i + 2]) * share - projection.center[1];
    const x = projection.screenX(east, south);
    const y = projection.screenY(east, south);
    if (x >= 0 && y >= 0 && x <= view.width && y <= view.height) targets.push(draw(target, x, y, time));
  }
  return { time, view, targets };
}

function draw(target: PlannedTarget, x: number, y: number, time: number): DrawnTarget {
  const { box, from, fadeIn, short } = target.label;
  const elapsed = time - target.labelSince;
  const faded = Math.min(elapsed / FADE_S, 1);
  const to = box ?? (faded < 1 ? from : undefined);
  if (!to) return { target, x, y, label: undefined, short, opacity: 0 };
  const start = from ?? to;
  const share = Math.min(elapsed / GLIDE_S, 1);
  const left = x + start.left + (to.left - start.left) * share;
  const top = y + start.top + (to.top - start.top) * share;
  return {
    target,
    x,
    y,
    label: { left, top, w: to.w, h: to.h },
    short,
    opacity: box ? (fadeIn ? faded : 1) : 1 - faded,
  };
}

/** Returns the size of a target's short label, or of its whole label if short ones are turned off. */
export function smallestSize({ target }: DrawnTarget, settings: Omit<Settings, 'view'>) {
  const { style, shortLabels, labelSize, shortSize } = settings;
  const short = shortLabels && style.detail !== 'name';
  const fixed = short ? shortSize : labelSize;
  return {
    ...(fixed ?? dataBlockSize(target.identity, target.state, style, short)),
    short,
  };
}

/** This is a frame as `datablock label` prints it and `window.datablock.frame()` returns it. */
export interface PublicFrame {
  t: number;
  targets: {
    id: string;
    x: number;
    y: number;
    w: number;
    h: number;
    label: [left: number, top: number] | null;
    lines?: string[];
  }[];
}

/** Converts a frame to its public form. `t` is the frame's traffic time. */
export function publicFrame(
  frame: Frame,
  t: number,
  settings: Pick<Settings, 'style' | 'labelSize'>,
  withLines = false,
): PublicFrame {
  const round = (px: number) => Math.round(px * 100) / 100;
  const targets = frame.targets.map(({ target, x, y, label, short }): PublicFrame['targets'][number] => {
    const { w, h } = label ?? settings.labelSize ?? dataBlockSize(target.identity, target.state, settings.style);
    const corner: [number, number] | null = label ? [round(label.left), round(label.top)] : null;
    const text = withLines && { lines: dataBlockLines(target.identity, target.state, settings.style, label && short) };
    return { id: target.identity.id, x: round(x), y: round(y), w, h, label: corner, ...text };
  });
  return { t, targets };
}
