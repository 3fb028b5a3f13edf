/**
 * Keeps the user's settings in the browser, as `{ "version": 1, "textSize": 14, ... }`: only what they have changed,
 * in metres and seconds. Every later release must read this. A new field does not raise the version.
 */
import {
  ALTITUDE_UNITS,
  DEFAULT_SETTINGS,
  DETAILS,
  DISTANCE_UNITS,
  OWN_WATCH_LIMITS,
  parseGeoJson,
  type Profile,
  RING_PX,
  ROOMY_LABELS,
  SETTING_RANGES,
  type Settings,
  SPEED_UNITS,
  SYMBOL_RULES,
  THEMES,
  TRAILS,
  withProfile,
} from '@datablock/core';
import { merge } from 'rxjs';
import { MAX_CHARACTERS } from './limits.ts';
import { COLORINGS, DEFAULT_PREFERENCES, type Preferences } from './preferences.ts';
import { preferencesWith, rulesInForce } from './profile.ts';
import type { Store } from './store.ts';
import type { UserSettings } from './types.ts';

const VERSION = 1;
const SETTINGS_KEY = 'datablock.settings';
const MAP_KEY = 'datablock.map';
/** This is stored as the unit of speed when the user prefers the automatic units to the profile's one. */
const AUTOMATIC = 'auto';

type LabelRules = Pick<Settings, 'leader' | 'declutterLeader' | 'shortLabels' | 'symbols'>;
type Kept = Preferences & Omit<Settings['style'], 'vehicleSpeedUnit' | 'rules'> & Settings['alertLimits'] & LabelRules;
type Stored = Record<string, unknown>;

const oneOf = (options: readonly unknown[]) => (value: unknown) => options.includes(value);
const flag = oneOf([true, false]);
const isObject = (value: unknown): value is Stored => typeof value === 'object' && value !== null;
const within =
  ([min, max]: [number, number]) =>
  (value: unknown) =>
    typeof value === 'number' && value >= min && value <= max;
const listOf =
  (isItem: (item: Stored) => boolean, max: number, min = 0) =>
  (value: unknown) =>
    Array.isArray(value) && within([min, max])(value.length) && value.every((item) => isObject(item) && isItem(item));
const isText = (value: unknown, max: number) => typeof value === 'string' && within([1, max])(value.length);

const isWatchedTarget = ({ text, title }: Stored) => isText(text, MAX_CHARACTERS) && typeof title === 'string';
const isCorner = ({ lon, lat }: Stored) => within([-180, 180])(lon) && within([-90, 90])(lat);
const isZone = ({ name, corners }: Stored) =>
  isText(name, OWN_WATCH_LIMITS.zoneName) && listOf(isCorner, OWN_WATCH_LIMITS.corners, 3)(corners);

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
  runways: flag,
  coverage: flag,
  streetMap: flag,
  knowsOfTables: flag,
  sound: flag,
  cautions: flag,
  watched: listOf(isWatchedTarget, OWN_WATCH_LIMITS.targets),
  zones: listOf(isZone, OWN_WATCH_LIMITS.zones),
  notify: flag,
  skipGaps: flag,
  layers: (value) => isObject(value) && Object.values(value).every(flag),
  lineEdits: (value) => isObject(value) && isObject(value.lines),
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

/** Returns what can be stored of the settings. A speed unit counts only if it is the one for every kind of target. */
function keptOf(preferences: Preferences, settings: UserSettings, profile: Profile | undefined): Stored {
  const { style, alertLimits, leader, declutterLeader, shortLabels, symbols } = settings;
  const { detail, textSize, altitudeUnit, vehicleSpeedUnit } = style;
  const speedUnit = !vehicleSpeedUnit ? style.speedUnit : profile?.units?.speed && AUTOMATIC;
  const labeling = { leader, declutterLeader, shortLabels, symbols };
  return { ...preferences, detail, textSize, altitudeUnit, speedUnit, ...alertLimits, ...labeling };
}

/**
 * Keeps each setting at the user's own choice, or else at the profile's, or else at the built-in one. Road vehicles use
 * `roadUnit` unless the user or the profile has chosen a unit of speed.
 */
export function syncWithStorage(store: Store, roadUnit?: Settings['style']['speedUnit']): void {
  const automatic = { speedUnit: DEFAULT_SETTINGS.style.speedUnit, vehicleSpeedUnit: roadUnit };
  const builtIn = { ...DEFAULT_SETTINGS, ...ROOMY_LABELS, style: { ...DEFAULT_SETTINGS.style, ...automatic } };
  const current = () => keptOf(store.preferences.value, store.settings.value, store.profile.value);
  let chosen = storedSettings() ?? {};
  /** Whatever differs from this is a new choice of the user's. It is undefined while the settings are being applied. */
  let applied: Stored | undefined;

  function apply() {
    applied = undefined;
    const profile = store.profile.value;
    const { style, alertLimits, leader, declutterLeader, shortLabels, symbols } = withProfile(builtIn, profile);
    const speed =
      chosen.speedUnit === AUTOMATIC
        ? automatic
        : CHECKS.speedUnit(chosen.speedUnit) && { vehicleSpeedUnit: undefined };
    store.prefer(restored(preferencesWith(DEFAULT_PREFERENCES, profile), chosen));
    store.choose({
      ...restored({ leader, declutterLeader, shortLabels, symbols }, chosen),
      style: { ...restored(style, chosen), ...speed, rules: rulesInForce(profile, store.preferences.value.lineEdits) },
      alertLimits: restored(alertLimits, chosen),
    });
    applied = current();
  }

  function keep(changes: Stored) {
    chosen = { ...chosen, ...changes };
    // Storage is read again before each write, to keep what another tab has changed meanwhile.
    const latest = storedSettings();
    if (latest) write(SETTINGS_KEY, JSON.stringify({ version: VERSION, ...latest, ...changes }));
  }

  store.profile.subscribe(apply);
  store.resets.subscribe(() => {
    // What the user watches is their own work, and has no default to go back to.
    const names = Object.keys(CHECKS).filter((name) => name !== 'watched' && name !== 'zones');
    keep(Object.fromEntries(names.map((name) => [name, undefined])));
    apply();
  });
  restoreOwnMap(store);

  merge(store.preferences, store.settings).subscribe(() => {
    const before = applied;
    if (!before) return;
    applied = current();
    const changes = Object.fromEntries(Object.entries(applied).filter(([name, value]) => value !== before[name]));
    if (Object.keys(changes).length > 0) keep(changes);
    if ('lineEdits' in changes) apply();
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
