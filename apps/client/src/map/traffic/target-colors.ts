import {
  type Alert,
  clamp,
  type DataBlockStyle,
  type LabelRule,
  labelRuleOf,
  type PlannedTarget,
} from '@datablock/core';
import type { Preferences } from '../../store/preferences.ts';
import { ALTITUDE_STOPS, altitudeColor, type Color, legibleColor, type Theme } from '../../store/theme.ts';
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
  readonly #style: DataBlockStyle;
  /** These are the colours of the profile's rules, as they read in this theme. */
  readonly #byRule = new Map<LabelRule | undefined, { mark: Color; text: readonly [Color, Color] }>();
  readonly #palette: Color[] | undefined;

  constructor(
    { plan, settings: { style } }: RenderState,
    { selected }: UserSettings,
    { colorBy }: Preferences,
    theme: Theme,
  ) {
    this.alerting = new Set();
    for (const { type, ids } of plan.alerts) if (type !== 'caution') for (const id of ids) this.alerting.add(id);
    this.#alerts = plan.alerts;
    this.#selected = selected;
    this.#colors = theme.colors;
    this.#palette = colorBy === 'altitude' ? paletteOf(theme) : undefined;
    this.#style = style;
    for (const rule of style.rules ?? []) {
      if (!rule.color) continue;
      const text = legibleColor(rule.color, theme, 'text');
      this.#byRule.set(rule, { mark: legibleColor(rule.color, theme, 'mark'), text: [text, text] });
    }
  }

  isValidFor(
    { plan, settings: { style } }: RenderState,
    { selected }: UserSettings,
    { colorBy }: Preferences,
    theme: Theme,
  ): boolean {
    const samePalette = theme.colors === this.#colors && (colorBy === 'altitude') === (this.#palette !== undefined);
    return samePalette && plan.alerts === this.#alerts && selected === this.#selected && style === this.#style;
  }

  ruleOf({ identity, state }: PlannedTarget): LabelRule | undefined {
    return labelRuleOf(identity, state, this.#style);
  }

  /** Returns the colours of a label's first line, and of the lines below it. */
  text(target: PlannedTarget): readonly [name: Color, detail: Color] {
    const highlight = this.highlight(target);
    if (highlight) return [highlight, highlight];
    return this.#byRule.get(this.ruleOf(target))?.text ?? [this.#colors.label, this.#colors.labelDetail];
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

  ruleColor(target: PlannedTarget): Color | undefined {
    return this.#byRule.get(this.ruleOf(target))?.mark;
  }

  color(target: PlannedTarget): Color {
    const byRule = this.ruleColor(target);
    if (byRule) return byRule;
    const { onGround, altitude = NaN } = target.state;
    return onGround && target.identity.kind === 'aircraft' ? this.#colors.ground : this.colorAt(target, altitude);
  }
}
