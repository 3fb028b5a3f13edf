import { KINDS } from '@datablock/core';
import { ALTITUDE_STOPS } from '../theme.ts';
import { figure, heightUnit } from './format.ts';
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
  return (
    <section class="panel legend" aria-label="Legend">
      {!tower && (
        <div class="scale" style={{ width: `${LONGEST_BAR_PX}px` }} role="img" aria-label={`Scale: ${text}`}>
          <div style={{ width: `${px}px` }} />
          {text}
        </div>
      )}
      {colorBy === 'altitude' && !surface ? <Altitudes /> : <Kinds />}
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

const Kinds = () => (
  <ul class="kinds">
    {KINDS.map((kind) => (
      <li key={kind} style={{ '--swatch': `var(--${kind})` }}>
        {kind}
      </li>
    ))}
  </ul>
);
