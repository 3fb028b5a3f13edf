import { type Kind, KINDS } from '@datablock/core';
import { clearFilter, isFiltering, setFilter } from '../../store/actions.ts';
import { Button, Group, NumberField, Switch } from '../../ui/controls.tsx';
import { heightUnit } from '../../ui/format.ts';
import { useLatest, useStore, useUnits } from '../../ui/hooks.ts';

const KIND_NAMES: Record<Kind, string> = { aircraft: 'Aircraft', vessel: 'Vessels', vehicle: 'Vehicles' };
/** The altitude filter takes metres, from below the lowest airfield to the edge of space. */
const ALTITUDES: [number, number] = [-1000, 100_000];

export function FiltersPanel() {
  const store = useStore();
  const { filter } = useLatest(store.settings);
  const { hiddenKinds, minAltitude = -Infinity, maxAltitude = Infinity } = filter;
  const altitude = { range: ALTITUDES, unit: heightUnit(useUnits()), blank: 'any' };
  const show = (kind: Kind, shown: boolean) =>
    setFilter(store, { hiddenKinds: KINDS.filter((other) => (other === kind ? !shown : hiddenKinds.includes(other))) });
  return (
    <div class="body">
      <Group name="Show">
        {KINDS.map((kind) => (
          <Switch
            key={kind}
            name={KIND_NAMES[kind]}
            value={!hiddenKinds.includes(kind)}
            onChange={(on) => show(kind, on)}
          />
        ))}
        <Switch
          name="On the ground"
          value={!filter.hideGround}
          onChange={(on) => setFilter(store, { hideGround: !on })}
        />
        <Switch
          name="Not heard lately"
          value={!filter.hideOld}
          onChange={(on) => setFilter(store, { hideOld: !on || undefined })}
        />
      </Group>
      <Group name="Altitude">
        <NumberField
          name="At or above"
          {...altitude}
          value={filter.minAltitude}
          onChange={(minAltitude) => setFilter(store, { minAltitude })}
        />
        <NumberField
          name="At or below"
          {...altitude}
          value={filter.maxAltitude}
          onChange={(maxAltitude) => setFilter(store, { maxAltitude })}
        />
        {minAltitude > maxAltitude && <p class="warning">No altitude is within both limits.</p>}
      </Group>
      <p class="muted">
        Ground and altitude apply to aircraft. No filter hides an emergency, or the selected or followed target.
      </p>
      {isFiltering(filter) && <Button onClick={() => clearFilter(store)}>Clear filters</Button>}
    </div>
  );
}
