/**
 * Keeps the user's settings in the browser, as `{ "version": 1, "textSize": 14, ... }`: only what they have changed,
 * in metres and seconds. Every later release must read this. A new field does not raise the version.
 */
import {
  ALTITUDE_UNITS,
  DETAILS,
  DISTANCE_UNITS,
  parseGeoJson,
  RING_PX,
  ROOMY_LABELS,
  SETTING_RANGES,
  type Settings,
  SPEED_UNITS,
  SYMBOL_RULES,
  THEMES,
  TRAILS,
} from '@datablock/core';
import { combineLatest, map, pairwise } from 'rxjs';
import { COLORINGS, type Preferences } from './preferences.ts';
import type { Store } from './store.ts';

const VERSION = 1;
const SETTINGS_KEY = 'datablock.settings';
const MAP_KEY = 'datablock.map';

type LabelRules = Pick<Settings, 'leader' | 'declutterLeader' | 'shortLabels' | 'symbols'>;
type Kept = Preferences & Omit<Settings['style'], 'vehicleSpeedUnit' | 'rules'> & Settings['alertLimits'] & LabelRules;
type Stored = Record<string, unknown>;

const oneOf = (options: readonly unknown[]) => (value: unknown) => options.includes(value);
const flag = oneOf([true, false]);
const within =
  ([min, max]: [number, number]) =>
  (value: unknown) =>
    typeof value === 'number' && value >= min && value <= max;

const CHECKS: Record<keyof Kept, (value: unknown) => boolean> = {
  detail: oneOf(DETAILS),
  textSize: within(SETTING_RANGES.textSize),
  altitudeUnit: oneOf(ALTITUDE_UNITS),
  speedUnit: oneOf(SPEED_UNITS),
  distanceUnit: oneOf(DISTANCE_UNITS),
  leader: within(SETTING_RANGES.leader),
  declutterLeader: within([RING_PX, ROOMY_LABELS.declutterLeader]),
  shortLabels: flag,
  symbols: oneOf(SYMBOL_RULES),
  theme: oneOf(THEMES),
  vectorMinutes: within(SETTING_RANGES.vectorMinutes),
  historyDots: (value) => Number.isInteger(value) && within(SETTING_RANGES.historyDots)(value),
  trails: oneOf(TRAILS),
  colorBy: oneOf(COLORINGS),
  places: flag,
  rangeRings: flag,
  streetMap: flag,
  sound: flag,
  skipGaps: flag,
  lateral: within(SETTING_RANGES.lateral),
  vertical: within(SETTING_RANGES.vertical),
  lookAhead: within(SETTING_RANGES.lookAhead),
  vesselRange: within(SETTING_RANGES.vesselRange),
  vesselLookAhead: within(SETTING_RANGES.vesselLookAhead),
};

// A browser may forbid storage, or have no room: then even naming `localStorage` can throw.
function read(key: string): string | undefined {
  try {
    return localStorage.getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

function write(key: string, text: string | undefined): boolean {
  try {
    if (text === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

/** Settings from a newer release give undefined, and are neither used nor overwritten. Damaged ones count as none. */
function storedSettings(): Stored | undefined {
  try {
    const stored = JSON.parse(read(SETTINGS_KEY) ?? '') as Stored;
    if (typeof stored.version === 'number' && stored.version > VERSION) return undefined;
    return stored.version === VERSION ? stored : {};
  } catch {
    return {};
  }
}

/** Returns `current` with each field replaced by its stored value, if that is valid. */
function restored<Part extends Partial<Kept>>(current: Part, stored: Stored): Part {
  const names = (Object.keys(current) as (keyof Kept)[]).filter((name) => name in CHECKS && CHECKS[name](stored[name]));
  return { ...current, ...Object.fromEntries(names.map((name) => [name, stored[name]])) };
}

/** Road vehicles use `roadUnit` unless the user has stored a unit of speed. */
export function syncWithStorage(store: Store, roadUnit?: Settings['style']['speedUnit']): void {
  const stored = storedSettings() ?? {};
  const vehicleSpeedUnit = CHECKS.speedUnit(stored.speedUnit) ? undefined : roadUnit;
  const { style, alertLimits, leader, declutterLeader, shortLabels, symbols } = store.settings.value;
  store.prefer(restored(store.preferences.value, stored));
  store.choose({
    ...restored({ leader, declutterLeader, shortLabels, symbols }, stored),
    style: { ...restored(style, stored), vehicleSpeedUnit },
    alertLimits: restored(alertLimits, stored),
  });
  restoreOwnMap(store);

  combineLatest([store.preferences, store.settings])
    .pipe(
      map(([preferences, { style, alertLimits, leader, declutterLeader, shortLabels, symbols }]): Stored => {
        // A speed unit is stored only when the user has chosen one for every kind of target.
        const { vehicleSpeedUnit, ...shown } = style;
        const chosen = { ...shown, speedUnit: vehicleSpeedUnit ? undefined : style.speedUnit };
        return { ...preferences, ...chosen, ...alertLimits, leader, declutterLeader, shortLabels, symbols };
      }),
      pairwise(),
    )
    .subscribe(([before, after]) => {
      const changes = Object.entries(after).filter(([name, value]) => value !== before[name]);
      // Storage is read again before each write, to keep what another tab has changed meanwhile.
      const latest = changes.length > 0 && storedSettings();
      if (latest) write(SETTINGS_KEY, JSON.stringify({ version: VERSION, ...latest, ...Object.fromEntries(changes) }));
    });
}

function restoreOwnMap(store: Store): void {
  try {
    const text = read(MAP_KEY);
    if (text) store.ownMap.next(parseGeoJson(text));
  } catch {
    // A damaged copy of the map is ignored, since the user still has the file.
  }
}

/** Saves the user's own map in the browser, in place of any earlier one. Returns false if there is no room. */
export function saveOwnMap({ ownMap }: Store): boolean {
  write(MAP_KEY, undefined);
  return !ownMap.value || write(MAP_KEY, JSON.stringify(ownMap.value));
}
