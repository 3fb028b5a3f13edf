import { BLOCK_PADDING_PX, clamp, type PlannedTarget, RADIANS } from '@datablock/core';
import { type Brush, circle, shapeOf } from '@datablock/layers';
import { blockText, type DrawnBlock, NO_COLOR } from '../drawing/data-blocks.ts';
import { symbolOf } from '../map/traffic/symbol-shapes.ts';
import type { TargetColors } from '../map/traffic/target-colors.ts';
import type { Preferences } from '../store/preferences.ts';
import type { Theme } from '../store/theme.ts';
import type { UserSettings } from '../store/types.ts';
import { DISPLAY_DISTANCES } from '../ui/format.ts';
import { linePitch, showsRange, SIDE_PX, type TowerTarget } from './label-layout.ts';

/** A symbol's scale falls from `near` to `far` with range, and is midway at `halfway` metres. */
const SCALE = { near: 1.6, far: 0.65, halfway: 15_000 };
const HIDDEN_OPACITY = 0.45;
/** A climb of a few degrees could not be seen on so small a symbol. */
const PITCH_EXAGGERATION = 4;
const PLATE_INSET_PX = 2;

const RING = shapeOf(circle(9.5), 22, 1.25);
const NO_ALTITUDE = shapeOf(circle(3), 10, 1);

interface TowerScene {
  targets: TowerTarget[];
  hovered: PlannedTarget | undefined;
  targetColors: TargetColors;
  settings: UserSettings;
  preferences: Preferences;
  theme: Theme;
}

const scaleOf = ({ sighting }: TowerTarget) =>
  SCALE.far + (SCALE.near - SCALE.far) / (1 + sighting.range / SCALE.halfway);
const highlightOf = (target: PlannedTarget, { targetColors, hovered, theme }: TowerScene) =>
  targetColors.highlight(target) ?? (target === hovered ? theme.colors.label : undefined);

/** A symbol points left or right as its target crosses the view, and tilts as the target climbs or descends. */
function headingOnScreen({ target, sighting }: TowerTarget): number {
  const { course, heading, speed, verticalRate = 0 } = target.state;
  const side = Math.sin(((course ?? heading ?? 0) - sighting.azimuth) * RADIANS) < 0 ? -1 : 1;
  const pitch = speed ? Math.atan2(verticalRate, speed) / RADIANS : 0;
  return side * (90 - clamp(pitch * PITCH_EXAGGERATION, -45, 45));
}

export function paintTowerLeaders(brush: Brush, scene: TowerScene): void {
  for (const drawn of scene.targets) {
    const { target, x, y, label, opacity } = drawn;
    if (!label) continue;
    const highlight = highlightOf(target, scene);
    const from = y - (highlight ? 10 : 6 * scaleOf(drawn));
    const color = highlight ?? scene.targetColors.color(target);
    brush.line(x, from, x, label.top + label.h, 1, color, opacity * (highlight ? 1 : 0.5));
  }
}

export function paintTowerSymbols(brush: Brush, scene: TowerScene): void {
  for (const drawn of scene.targets) {
    const { target, x, y, sighting } = drawn;
    const { solid, hollow, turns } = symbolOf(target, scene.targetColors.ruleOf(target));
    const highlight = highlightOf(target, scene);
    const isSure = sighting.visibility === 'seen' && !target.state.coasting;
    const shape = sighting.visibility === 'unknown' ? NO_ALTITUDE : isSure ? solid : hollow;
    const opacity = sighting.visibility === 'hidden' && !highlight ? HIDDEN_OPACITY : 1;
    const color = scene.targetColors.highlight(target) ?? scene.targetColors.color(target);
    brush.shape(shape, x, y, turns ? headingOnScreen(drawn) : 0, color, opacity, scaleOf(drawn));
    if (highlight) brush.shape(RING, x, y, 0, highlight, 1);
  }
}

export function paintTowerPlates(brush: Brush, scene: TowerScene): void {
  for (const { target, x, label, opacity } of scene.targets) {
    if (!label) continue;
    const [left, w, bottom] = [label.left + PLATE_INSET_PX, label.w - 2 * PLATE_INSET_PX, label.top + label.h];
    brush.box({ ...label, left, w }, scene.theme.colors.panel, 0.85 * opacity);
    const edge = highlightOf(target, scene) ?? scene.targetColors.color(target);
    brush.line(Math.min(left, x), bottom - 0.5, Math.max(left + w, x), bottom - 0.5, 1, edge, opacity);
  }
}

const TEXT_ONLY = { leaderColor: NO_COLOR, backgroundColor: NO_COLOR, borderColor: NO_COLOR };

/** A plate holds a target's data block, and at its foot a block of one line with the range. */
export function towerBlocks({ targets, targetColors, settings, preferences, theme }: TowerScene): DrawnBlock[] {
  const [{ style }, { colors }] = [settings, theme];
  const unit = DISPLAY_DISTANCES[preferences.distanceUnit];
  return targets.flatMap(({ target, x, y, label, opacity, sighting }) => {
    if (!label) return [];
    const highlight = targetColors.highlight(target);
    const [color, detailColor] = targetColors.text(target);
    const foot = showsRange(style) ? linePitch(style) : 0;
    const block = {
      ...TEXT_ONLY,
      x,
      y,
      left: label.left + SIDE_PX,
      top: label.top,
      w: label.w - 2 * SIDE_PX,
      h: label.h - foot,
      opacity,
      text: blockText(target, style),
      color,
      detailColor,
    };
    if (foot === 0) return block;
    const range = sighting.range / unit.size;
    // A range of four digits leaves no room for its unit. Only an urgent target is shown that far away.
    const text = range < 999.5 ? `${range.toFixed(range < 9.95 ? 1 : 0)} ${unit.symbol}` : range.toFixed(0);
    const h = foot + 2 * BLOCK_PADDING_PX;
    return [block, { ...block, top: label.top + label.h - h, h, text, color: highlight ?? colors.muted }];
  });
}
