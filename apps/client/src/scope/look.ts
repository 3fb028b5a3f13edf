import { clamp, type DrawnTarget, type PlannedTarget } from '@datablock/core';
import type { Preferences } from '../state/preferences.ts';
import type { Choices, Picture } from '../state/state.ts';
import { ALTITUDE_STOPS, altitudeColor, type Color, type Theme } from '../theme.ts';

/** Square pixels of screen to a target. Between these, targets without a label step back. */
const ROOM_PX2 = { crowded: 700, ample: 2400 };
/** Even with room to spare, they do so a little, which helps to tell whose label is whose. */
const UNLABELED_PROMINENCE = 0.7;
/** Metres of altitude to a shade. */
const SHADE_M = 100;

const palettes = new WeakMap<Theme, Color[]>();

function paletteOf(theme: Theme): Color[] {
  const length = Math.ceil(Math.max(...ALTITUDE_STOPS) / SHADE_M) + 1;
  const palette = palettes.get(theme) ?? Array.from({ length }, (_, i) => altitudeColor(theme, i * SHADE_M));
  palettes.set(theme, palette);
  return palette;
}

/** Each target's colour and prominence in one frame. */
export class Look {
  /** The ids of the targets in an alert. */
  readonly alerting: Set<string>;
  /** The prominence of a target without a label. */
  readonly #least: number;
  readonly #settings: Choices;
  readonly #colors: Theme['colors'];
  readonly #palette: Color[] | undefined;

  constructor({ plan, frame }: Picture, settings: Choices, { colorBy }: Preferences, theme: Theme) {
    this.alerting = new Set(plan.alerts.flatMap(({ ids }) => ids));
    const each = (frame.view.width * frame.view.height) / frame.targets.length;
    this.#least = UNLABELED_PROMINENCE * clamp((each - ROOM_PX2.crowded) / (ROOM_PX2.ample - ROOM_PX2.crowded), 0, 1);
    this.#settings = settings;
    this.#colors = theme.colors;
    this.#palette = colorBy === 'altitude' ? paletteOf(theme) : undefined;
  }

  /** The colour of a target that has to stand out, for its symbol and its label alike. */
  mark({ identity: { id } }: PlannedTarget): Color | undefined {
    if (this.alerting.size > 0 && this.alerting.has(id)) return this.#colors.alert;
    return id === this.#settings.selected ? this.#colors.selected : undefined;
  }

  /** The colour of a target when it is at `altitude`, which is NaN if unknown. */
  colorAt({ identity: { kind } }: PlannedTarget, altitude: number): Color {
    const palette = this.#palette;
    if (kind !== 'aircraft' || !palette || Number.isNaN(altitude)) return this.#colors[kind];
    return palette[clamp(Math.round(altitude / SHADE_M), 0, palette.length - 1)];
  }

  color(target: PlannedTarget): Color {
    const { onGround, altitude = NaN } = target.state;
    return onGround && target.identity.kind === 'aircraft' ? this.#colors.ground : this.colorAt(target, altitude);
  }

  /** From 0 to 1. In a crowd, only the targets with a label keep their full size, their vector and their history. */
  prominence({ target, label, opacity }: DrawnTarget): number {
    if (this.mark(target)) return 1;
    // In all mode a label sets no target apart.
    if (this.#settings.mode === 'all') return this.#least / UNLABELED_PROMINENCE;
    return label ? Math.max(opacity, this.#least) : this.#least;
  }
}
