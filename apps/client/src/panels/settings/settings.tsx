import type { AlertLimits } from '@datablock/core';
import { setStyle } from '../../store/actions.ts';
import { RANGES } from '../../store/limits.ts';
import { Button, ChoiceRow, Group, NumberField, Slider, Switch } from '../../ui/controls.tsx';
import { counted, DISPLAY_DISTANCES, type DisplayUnit, heightUnit } from '../../ui/format.ts';
import { isPhone, useLatest, usePageState, useUnits } from '../../ui/hooks.ts';
import { chime } from '../alerts/chime.ts';
import { NOT_CERTIFIED } from '../credits.tsx';
import { LabelControls } from '../label-controls.tsx';
import { OwnMapPicker } from './own-map.tsx';

const SECONDS: DisplayUnit = { symbol: 's', size: 1 };
const MINUTES: DisplayUnit = { symbol: 'min', size: 60 };

export function SettingsPanel() {
  return (
    <div class="body">
      <LabelSettings />
      <TargetSettings />
      <UnitSettings />
      <MapSettings />
      <AlertSettings />
    </div>
  );
}

function LabelSettings() {
  const state = usePageState();
  const { style, leader, symbols, pins } = useLatest(state.settings);
  return (
    <Group name="Labels">
      {/* A phone's toolbar has no room for these. */}
      {isPhone() && <LabelControls />}
      <ChoiceRow
        name="Detail"
        options={{ name: 'Name', standard: 'Standard', full: 'Full' }}
        value={style.detail}
        onChange={(detail) => setStyle(state, { detail })}
      />
      <Slider
        name="Text size"
        range={RANGES.textSize}
        unit="px"
        value={style.textSize}
        onChange={(textSize) => setStyle(state, { textSize })}
      />
      <Slider
        name="Leader in All mode"
        range={RANGES.leader}
        step={12}
        unit="px"
        value={leader}
        onChange={(leader) => state.choose({ leader })}
      />
      <Switch
        name="Keep off symbols"
        value={symbols === 'avoid'}
        onChange={(on) => state.choose({ symbols: on ? 'avoid' : 'cover' })}
      />
      {pins.length > 0 && (
        <Button onClick={() => state.choose({ pins: [] })}>Release {counted(pins.length, 'pinned label')}</Button>
      )}
    </Group>
  );
}

function TargetSettings() {
  const state = usePageState();
  const { vectorMinutes, historyDots, trails, colorBy } = useLatest(state.preferences);
  return (
    <Group name="Targets">
      <Slider
        name="Speed vector"
        range={RANGES.vectorMinutes}
        step={0.5}
        unit="min"
        value={vectorMinutes}
        onChange={(vectorMinutes) => state.prefer({ vectorMinutes })}
      />
      <Slider
        name="History dots"
        range={RANGES.historyDots}
        value={historyDots}
        onChange={(historyDots) => state.prefer({ historyDots })}
      />
      <ChoiceRow
        name="Trails"
        options={{ none: 'None', selected: 'Selected', all: 'All' }}
        value={trails}
        onChange={(trails) => state.prefer({ trails })}
      />
      <ChoiceRow
        name="Colour by"
        options={{ altitude: 'Altitude', kind: 'Kind' }}
        value={colorBy}
        onChange={(colorBy) => state.prefer({ colorBy })}
      />
    </Group>
  );
}

function UnitSettings() {
  const state = usePageState();
  const { altitudeUnit, speedUnit, distanceUnit } = useUnits();
  return (
    <Group name="Units">
      <ChoiceRow
        name="Altitude"
        options={{ fl: 'FL', ft: 'ft', m: 'm' }}
        value={altitudeUnit}
        onChange={(altitudeUnit) => setStyle(state, { altitudeUnit })}
      />
      <ChoiceRow
        name="Speed"
        options={{ kt: 'kt', kmh: 'km/h', mph: 'mph', ms: 'm/s' }}
        value={speedUnit}
        onChange={(speedUnit) => setStyle(state, { speedUnit })}
      />
      <ChoiceRow
        name="Distance"
        options={{ nm: 'NM', km: 'km', mi: 'mi' }}
        value={distanceUnit}
        onChange={(distanceUnit) => state.prefer({ distanceUnit })}
      />
    </Group>
  );
}

function MapSettings() {
  const state = usePageState();
  const { theme, places, rangeRings } = useLatest(state.preferences);
  return (
    <Group name="Map">
      <ChoiceRow
        name="Theme"
        options={{ system: 'System', dark: 'Dark', light: 'Light' }}
        value={theme}
        onChange={(theme) => state.prefer({ theme })}
      />
      <Switch name="Airports and places" value={places} onChange={(places) => state.prefer({ places })} />
      <Switch name="Range rings" value={rangeRings} onChange={(rangeRings) => state.prefer({ rangeRings })} />
      <OwnMapPicker />
      <div class="row">
        Without panels
        <Button onClick={() => state.wall.next(true)}>Wall display</Button>
      </div>
    </Group>
  );
}

function AlertSettings() {
  const state = usePageState();
  const { alertLimits } = useLatest(state.settings);
  const { sound } = useLatest(state.preferences);
  const units = useUnits();
  const distance = DISPLAY_DISTANCES[units.distanceUnit];
  const limit = (field: keyof AlertLimits, name: string, unit: DisplayUnit) => (
    <NumberField
      name={name}
      unit={unit}
      range={RANGES[field]}
      value={alertLimits[field]}
      onChange={(value = 0) => state.choose({ alertLimits: { ...alertLimits, [field]: value } })}
    />
  );
  const setSound = (sound: boolean) => {
    state.prefer({ sound });
    if (sound) chime();
  };
  return (
    <Group name="Alerts">
      <Switch name="Sound until acknowledged" value={sound} onChange={setSound} />
      {limit('lateral', 'Aircraft: lateral minimum', distance)}
      {limit('vertical', 'Aircraft: vertical minimum', heightUnit(units))}
      {limit('lookAhead', 'Aircraft: look-ahead', SECONDS)}
      {limit('vesselRange', 'Vessels: closest approach', distance)}
      {limit('vesselLookAhead', 'Vessels: look-ahead', MINUTES)}
      <p class="muted">A look-ahead of 0 turns that alert off. {NOT_CERTIFIED}.</p>
    </Group>
  );
}
