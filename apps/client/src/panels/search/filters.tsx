import { type Kind, KINDS, OWN_LIMITS } from '@datablock/core';
import { clearFilter, isFiltering, profileFilterOf, setFilter, testText } from '../../store/filter.ts';
import { Button, Group, NumberField, Switch } from '../../ui/controls.tsx';
import { fieldValue, heightUnit, LOOKED_UP_TITLES } from '../../ui/format.ts';
import { useLatest, useStore, useUnits } from '../../ui/hooks.ts';

const KIND_NAMES: Record<Kind, string> = { aircraft: 'Aircraft', vessel: 'Vessels', vehicle: 'Vehicles' };
/** The altitude filter takes metres, from below the lowest airfield to the edge of space. */
const ALTITUDES: [number, number] = [-1000, 100_000];
const MAX_SUGGESTIONS = 100;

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
      <FieldFilters />
      <p class="muted">
        Ground and altitude apply to aircraft. No filter hides an emergency, or the selected or followed target.
      </p>
      {isFiltering(filter) && <Button onClick={() => clearFilter(store)}>Clear filters</Button>}
    </div>
  );
}

/** A field's box suggests its choices, or else the values that are in view. */
function FieldFilters() {
  const store = useStore();
  const fields = new Map(Object.entries(useLatest(store.profile)?.fields ?? {}));
  const texts = new Map(Object.entries(useLatest(store.ownFilter).where ?? {}));
  const { where = {} } = profileFilterOf(store);
  const titles = new Map(Object.entries(LOOKED_UP_TITLES));
  const names = [...new Set([...fields.keys(), ...titles.keys(), ...Object.keys(where), ...texts.keys()])];
  const inView = (name: string) =>
    store.renderState.value?.frame.targets.flatMap(({ target }) => fieldValue(target.identity, name) ?? []);
  const suggestionsFor = (name: string) =>
    [...new Set(fields.get(name)?.choices ?? inView(name))].slice(0, MAX_SUGGESTIONS);
  return (
    <Group name="Fields">
      {names.map((name, i) => (
        <label key={name} class="row field-filter">
          <span>{fields.get(name)?.title ?? titles.get(name) ?? name}</span>
          <input
            type="text"
            list={`values-${i}`}
            placeholder="any"
            autocomplete="off"
            maxLength={OWN_LIMITS.text}
            value={texts.get(name) ?? testText(where[name])}
            onInput={({ currentTarget }) => setFilter(store, { where: { [name]: currentTarget.value } })}
          />
          <datalist id={`values-${i}`}>
            {suggestionsFor(name).map((value) => (
              <option key={String(value)} value={String(value)} />
            ))}
          </datalist>
        </label>
      ))}
      <p class="muted">Type a value, several with commas between, a range such as 10..50, or a start such as KL*.</p>
    </Group>
  );
}
