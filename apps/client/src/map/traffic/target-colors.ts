import { type Alert, clamp, type PlannedTarget } from '@datablock/core';
import type { Preferences } from '../../store/preferences.ts';
import { ALTITUDE_STOPS, altitudeColor, type Color, type Theme } from '../../store/theme.ts';
import type { RenderState, UserSettings } from '../../store/types.ts';

const SHADE_M = 100;

const palettes = new WeakMap<Theme, Color[]>();

function paletteOf(theme: Theme): Color[] {
  const length = Math.ceil(Math.max(...ALTITUDE_STOPS) / SHADE_M) + 1;
  const palette = palettes.get(theme) ?? Array.from({ length }, (_, i) => altitudeColor(theme, i * SHADE_M));
  palettes.set(theme, palette);
  return palette;
}

export class TargetColors {
  readonly alerting: Set<string>;
  readonly #alerts: Alert[];
  readonly #selected: string | undefined;
  readonly #colors: Theme['colors'];
  readonly #palette: Color[] | undefined;

  constructor({ plan }: RenderState, { selected }: UserSettings, { colorBy }: Preferences, theme: Theme) {
    this.alerting = new Set();
    for (const { ids } of plan.alerts) for (const id of ids) this.alerting.add(id);
    this.#alerts = plan.alerts;
    this.#selected = selected;
    this.#colors = theme.colors;
    this.#palette = colorBy === 'altitude' ? paletteOf(theme) : undefined;
  }

  isValidFor({ plan }: RenderState, { selected }: UserSettings, { colorBy }: Preferences, theme: Theme): boolean {
    const samePalette = theme.colors === this.#colors && (colorBy === 'altitude') === (this.#palette !== undefined);
    return samePalette && plan.alerts === this.#alerts && selected === this.#selected;
  }

  /** Returns the colour of an alerting or selected target, for its symbol and its label alike. */
  highlight({ identity: { id } }: PlannedTarget): Color | undefined {
    if (this.alerting.size > 0 && this.alerting.has(id)) return this.#colors.alert;
    return id === this.#selected ? this.#colors.selected : undefined;
  }

  /** Returns a target's colour at an altitude, which is NaN if unknown. */
  colorAt({ identity: { kind } }: Pick<PlannedTarget, 'identity'>, altitude: number): Color {
    const palette = this.#palette;
    if (kind !== 'aircraft' || !palette || Number.isNaN(altitude)) return this.#colors[kind];
    return palette[clamp(Math.round(altitude / SHADE_M), 0, palette.length - 1)];
  }

  color(target: PlannedTarget): Color {
    const { onGround, altitude = NaN } = target.state;
    return onGround && target.identity.kind === 'aircraft' ? this.#colors.ground : this.colorAt(target, altitude);
  }
}
