import { type Kind, KINDS, labelRuleOf, metresPerUnit, speedUnitOf, type View, Viewport } from '@datablock/core';
import { ALTITUDE_STOPS, cssColor, legibleColor } from '../store/theme.ts';
import {
  DISPLAY_DISTANCES,
  DISPLAY_SPEEDS,
  FEET,
  heightUnit,
  METRES,
  numberText,
  quantity,
  type Units,
} from '../ui/format.ts';
import { useLatest, useRenderState, useStore, useUnits } from '../ui/hooks.ts';

export function Legend() {
  const store = useStore();
  const { colorBy } = useLatest(store.preferences);
  const tower = useLatest(store.tower);
  const { view, targets } = useRenderState()?.frame ?? { view: store.view.value, targets: [] };
  const { text, px } = scaleBar(view, useUnits());
  const { style } = useLatest(store.settings);
  // The built-in colours are explained only for the targets that have them.
  const plain = targets.filter(({ target }) => !labelRuleOf(target.identity, target.state, style)?.color);
  const isAllByRule = targets.length > 0 && plain.length === 0;
  const inView = (kind: Kind) => plain.some(({ target }) => target.identity.kind === kind);
  // Vessels and vehicles are always coloured by kind.
  const surface = plain.length > 0 && !inView('aircraft');

  return (
    <section class="panel legend" aria-label="Legend">
      {!tower && (
        <div class="scale" style={{ width: `${LONGEST_BAR_PX}px` }} role="img" aria-label={`Scale: ${text}`}>
          <div style={{ width: `${px}px` }} />
          {text}
        </div>
      )}
      <NamedRules />
      {!isAllByRule &&
        (colorBy === 'altitude' && !surface ? <Altitudes /> : <Kinds kinds={surface ? KINDS.filter(inView) : KINDS} />)}
    </section>
  );
}

/** Rules that share a name share its entry. */
function NamedRules() {
  const store = useStore();
  const theme = useLatest(store.theme);
  const rules = useLatest(store.profile)?.labels ?? [];
  const entries = new Map(rules.flatMap(({ name, color }) => (name && color ? [[name, color] as const] : [])));
  if (entries.size === 0) return null;
  return (
    <ul class="kinds">
      {[...entries].map(([name, color]) => (
        <li key={name} class="kind" style={{ '--swatch': cssColor(legibleColor(color, theme, 'mark')) }}>
          {name}
        </li>
      ))}
    </ul>
  );
}

function Altitudes() {
  const { altitudes } = useLatest(useStore().theme);
  const { symbol, size } = heightUnit(useUnits());
  const thousands = ALTITUDE_STOPS.map((stop) => numberText(stop / size / 1000, stop / size < 3000 ? 1 : 0));
  const colors = altitudes.map(cssColor);
  return (
    <div class="altitudes" role="img" aria-label={`Colour shows altitude, from 0 to ${thousands.at(-1)},000 ${symbol}`}>
      <div style={{ background: `linear-gradient(to right, ${colors.join()})` }} />
      <p>
        {thousands.map((text, i) => (
          <span key={i}>{i === 0 ? `0 ${symbol}` : `${text}k`}</span>
        ))}
      </p>
    </div>
  );
}

/** The legend names the speed unit, because labels omit it and no unit is standard on roads or water. */
function Kinds({ kinds }: { kinds: readonly Kind[] }) {
  const { style } = useLatest(useStore().settings);
  const [usual, onRoads = usual] = new Set(kinds.map((kind) => DISPLAY_SPEEDS[speedUnitOf(kind, style)].symbol));
  return (
    <ul class="kinds">
      {kinds.map((kind) => (
        <li key={kind} class="kind" style={{ '--swatch': `var(--${kind})` }}>
          {kind}
        </li>
      ))}
      <li>speeds in {onRoads === usual ? usual : `${usual}, on roads ${onRoads}`}</li>
    </ul>
  );
}

const LONGEST_BAR_PX = 96;

/** Finds the longest round distance that fits the scale bar, measured at the view's centre. */
export function scaleBar(view: View, { distanceUnit }: Pick<Units, 'distanceUnit'>): { text: string; px: number } {
  const { center, scale } = new Viewport(view);
  const room = (metresPerUnit(center[1]) / scale) * LONGEST_BAR_PX;
  const large = DISPLAY_DISTANCES[distanceUnit];
  const unit = room >= large.size ? large : distanceUnit === 'mi' ? FEET : METRES;
  const power = 10 ** Math.floor(Math.log10(room / unit.size)) * unit.size;
  const length = ([5, 2].find((times) => times * power <= room) ?? 1) * power;
  return { text: quantity(length, unit, 2), px: (length / room) * LONGEST_BAR_PX };
}
