import { type AlertLimits, RING_PX, ROOMY_LABELS, SETTING_RANGES } from '@datablock/core';
import { resetChoices, setStyle } from '../../store/actions.ts';
import { roadSpeedUnit } from '../../store/preferences.ts';
import { isLayerOn } from '../../store/profile.ts';
import { Button, ChoiceRow, Group, NumberField, Slider, Switch } from '../../ui/controls.tsx';
import { countText, DISPLAY_DISTANCES, type DisplayUnit, heightUnit } from '../../ui/format.ts';
import { isPhone, useLatest, useStore, useUnits } from '../../ui/hooks.ts';
import { chime } from '../alerts/chime.ts';
import { WatchSettings } from '../alerts/watch-controls.tsx';
import { NOT_CERTIFIED } from '../credits.tsx';
import { LabelControls } from '../label-controls.tsx';
import { LabelLines } from './label-lines.tsx';
import { OwnMapPicker } from './own-map.tsx';

const SECONDS: DisplayUnit = { symbol: 's', size: 1 };
const MINUTES: DisplayUnit = { symbol: 'min', size: 60 };

export function SettingsPanel() {
  const store = useStore();
  const profile = useLatest(store.profile);
  return (
    <div class="body">
      <LayerSettings />
      <LabelSettings />
      <LabelLines />
      <TargetSettings />
      <UnitSettings />
      <MapSettings />
      <AlertSettings />
      <WatchSettings />
      <Button onClick={() => resetChoices(store)}>Reset to the {profile ? 'profile' : 'defaults'}</Button>
    </div>
  );
}

function LayerSettings() {
  const store = useStore();
  const specs = useLatest(store.profile)?.layers ?? [];
  const { layers } = useLatest(store.preferences);
  if (specs.length === 0) return null;
  return (
    <Group name="Layers">
      {specs.map((spec) => (
        <Switch
          key={spec.name}
          name={spec.name}
          value={isLayerOn(spec, layers)}
          onChange={(on) => store.prefer({ layers: { ...layers, [spec.name]: on } })}
        />
      ))}
    </Group>
  );
}

function LabelSettings() {
  const store = useStore();
  const { style, leader, declutterLeader = RING_PX, shortLabels = false, symbols, pins } = useLatest(store.settings);
  return (
    <Group name="Labels">
      {/* A phone's toolbar has no room for these. */}
      {isPhone() && <LabelControls />}
      <ChoiceRow
        name="Detail"
        options={{ name: 'Name', standard: 'Standard', full: 'Full' }}
        value={style.detail}
        onChange={(detail) => setStyle(store, { detail })}
      />
      <Slider
        name="Text size"
        range={SETTING_RANGES.textSize}
        unit="px"
        value={style.textSize}
        onChange={(textSize) => setStyle(store, { textSize })}
      />
      <Switch name="Short labels in a crowd" value={shortLabels} onChange={(on) => store.choose({ shortLabels: on })} />
      <Switch
        name="Long leaders in a crowd"
        value={declutterLeader > RING_PX}
        onChange={(on) => store.choose({ declutterLeader: on ? ROOMY_LABELS.declutterLeader : RING_PX })}
      />
      <Slider
        name="Leader in All mode"
        range={SETTING_RANGES.leader}
        step={12}
        unit="px"
        value={leader}
        onChange={(leader) => store.choose({ leader })}
      />
      <Switch
        name="Keep off symbols"
        value={symbols === 'avoid'}
        onChange={(on) => store.choose({ symbols: on ? 'avoid' : 'cover' })}
      />
      {pins.length > 0 && (
        <Button onClick={() => store.choose({ pins: [] })}>Release {countText(pins.length, 'pinned label')}</Button>
      )}
    </Group>
  );
}

function TargetSettings() {
  const store = useStore();
  const { vectorMinutes, historyDots, trails, colorBy } = useLatest(store.preferences);
  return (
    <Group name="Targets">
      <Slider
        name="Speed vector"
        range={SETTING_RANGES.vectorMinutes}
        step={0.5}
        unit="min"
        value={vectorMinutes}
        onChange={(vectorMinutes) => store.prefer({ vectorMinutes })}
      />
      <Slider
        name="History dots"
        range={SETTING_RANGES.historyDots}
        value={historyDots}
        onChange={(historyDots) => store.prefer({ historyDots })}
      />
      <ChoiceRow
        name="Trails"
        options={{ none: 'None', selected: 'Selected', all: 'All' }}
        value={trails}
        onChange={(trails) => store.prefer({ trails })}
      />
      <ChoiceRow
        name="Colour by"
        options={{ altitude: 'Altitude', kind: 'Kind' }}
        value={colorBy}
        onChange={(colorBy) => store.prefer({ colorBy })}
      />
    </Group>
  );
}

function UnitSettings() {
  const store = useStore();
  const { altitudeUnit, speedUnit, distanceUnit } = useUnits();
  const { vehicleSpeedUnit } = useLatest(store.settings).style;
  return (
    <Group name="Units">
      <ChoiceRow
        name="Altitude"
        options={{ fl: 'FL', ft: 'ft', m: 'm' }}
        value={altitudeUnit}
        onChange={(altitudeUnit) => setStyle(store, { altitudeUnit })}
      />
      <ChoiceRow
        name="Speed"
        options={{ auto: 'Auto', kt: 'kt', kmh: 'km/h', mph: 'mph', ms: 'm/s' }}
        value={vehicleSpeedUnit ? 'auto' : speedUnit}
        onChange={(unit) =>
          setStyle(
            store,
            unit === 'auto'
              ? { speedUnit: 'kt', vehicleSpeedUnit: roadSpeedUnit() }
              : { speedUnit: unit, vehicleSpeedUnit: undefined },
          )
        }
      />
      <ChoiceRow
        name="Distance"
        options={{ nm: 'NM', km: 'km', mi: 'mi' }}
        value={distanceUnit}
        onChange={(distanceUnit) => store.prefer({ distanceUnit })}
      />
    </Group>
  );
}

function MapSettings() {
  const store = useStore();
  const { theme, places, rangeRings, runways, coverage } = useLatest(store.preferences);
  const hello = useLatest(store.serverHello);
  const coverages = useLatest(store.coverages);
  return (
    <Group name="Map">
      <ChoiceRow
        name="Theme"
        options={{ system: 'System', dark: 'Dark', light: 'Light' }}
        value={theme}
        onChange={(theme) => store.prefer({ theme })}
      />
      <Switch name="Airports and places" value={places} onChange={(places) => store.prefer({ places })} />
      <Switch name="Range rings" value={rangeRings} onChange={(rangeRings) => store.prefer({ rangeRings })} />
      {hello?.hasTables && (
        <Switch name="Runways and navaids" value={runways} onChange={(runways) => store.prefer({ runways })} />
      )}
      {hello?.live && (
        <Switch name="Receiver's range" value={coverage} onChange={(coverage) => store.prefer({ coverage })} />
      )}
      {coverages?.length === 0 && (
        <p class="muted">The server names no receiver's site. Its owner can add #receiver=LAT,LON to the source.</p>
      )}
      <OwnMapPicker />
      <div class="row">
        Without panels
        <Button onClick={() => store.wall.next(true)}>Wall display</Button>
      </div>
    </Group>
  );
}

function AlertSettings() {
  const store = useStore();
  const { alertLimits } = useLatest(store.settings);
  const { sound, cautions } = useLatest(store.preferences);
  const units = useUnits();
  const distance = DISPLAY_DISTANCES[units.distanceUnit];
  const limit = (field: keyof AlertLimits, name: string, unit: DisplayUnit) => (
    <NumberField
      name={name}
      unit={unit}
      range={SETTING_RANGES[field]}
      value={alertLimits[field]}
      onChange={(value = 0) => store.choose({ alertLimits: { ...alertLimits, [field]: value } })}
    />
  );
  const setSound = (sound: boolean) => {
    store.prefer({ sound });
    if (sound) chime();
  };
  return (
    <Group name="Alerts">
      <Switch name="Sound until acknowledged" value={sound} onChange={setSound} />
      {limit('lateral', 'Aircraft: lateral minimum', distance)}
      {limit('vertical', 'Aircraft: vertical minimum', heightUnit(units))}
      {limit('lookAhead', 'Aircraft: look-ahead', SECONDS)}
      <Switch
        name="Aircraft: cautions in climbs"
        value={cautions}
        onChange={(cautions) => store.prefer({ cautions })}
      />
      {limit('vesselRange', 'Vessels: closest approach', distance)}
      {limit('vesselLookAhead', 'Vessels: look-ahead', MINUTES)}
      <p class="muted">A look-ahead of 0 turns that alert off. {NOT_CERTIFIED}.</p>
    </Group>
  );
}
