import { type Kind, KINDS } from '@datablock/core';
import { ALTITUDE_STOPS } from '../theme.ts';
import { figure, heightUnit, SPEEDS } from './format.ts';
import { LONGEST_BAR_PX, scaleBar } from './scale.ts';
import { useLatest, usePageState, usePicture, useUnits } from './use-state.ts';

/** The scale, and what the colours mean. */
export function Legend() {
  const state = usePageState();
  const { colorBy } = useLatest(state.preferences);
  const tower = useLatest(state.tower);
  const { view, targets } = usePicture()?.frame ?? { view: state.view.value, targets: [] };
  const { text, px } = scaleBar(view, useUnits());
  // Vessels and vehicles are always coloured by kind.
  const surface = targets.length > 0 && targets.every(({ target }) => target.identity.kind !== 'aircraft');
  const inView = (kind: Kind) => targets.some(({ target }) => target.identity.kind === kind);
  return (
    <section class="panel legend" aria-label="Legend">
      {!tower && (
        <div class="scale" style={{ width: `${LONGEST_BAR_PX}px` }} role="img" aria-label={`Scale: ${text}`}>
          <div style={{ width: `${px}px` }} />
          {text}
        </div>
      )}
      {colorBy === 'altitude' && !surface ? <Altitudes /> : <Kinds kinds={surface ? KINDS.filter(inView) : KINDS} />}
    </section>
  );
}

function Altitudes() {
  const { altitudes } = useLatest(usePageState().theme);
  const { symbol, size } = heightUnit(useUnits());
  const thousands = ALTITUDE_STOPS.map((stop) => figure(stop / size / 1000, stop / size < 3000 ? 1 : 0));
  const colors = altitudes.map((color) => `rgb(${color.join(' ')})`);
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

/** A label's speed has no unit, and on the road or the water no one unit is taken for granted. */
function Kinds({ kinds }: { kinds: readonly Kind[] }) {
  return (
    <ul class="kinds">
      {kinds.map((kind) => (
        <li key={kind} class="kind" style={{ '--swatch': `var(--${kind})` }}>
          {kind}
        </li>
      ))}
      <li>speeds in {SPEEDS[useUnits().speedUnit].symbol}</li>
    </ul>
  );
}
