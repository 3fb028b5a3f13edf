import { DEFAULT_SETTINGS, parseGeoJson, ROOMY_LABELS, speedUnitOf } from '@datablock/core';
import { checkProfile } from '@datablock/core/profile-schema';
import { afterEach, expect, test, vi } from 'vitest';
import { resetChoices, setStyle } from './actions.ts';
import { DEFAULT_PREFERENCES, roadSpeedUnit } from './preferences.ts';
import { basisOf, receiveProfile } from './profile.ts';
import { saveOwnMap, syncWithStorage } from './storage.ts';
import { Store } from './store.ts';

/** Browsers hold these settings of version 1 for ever: never change them, only add samples of later versions. */
const VERSION_1 = {
  'datablock.settings':
    '{"version":1,"detail":"full","textSize":14,"altitudeUnit":"m","speedUnit":"kmh","distanceUnit":"km","leader":48,' +
    '"symbols":"cover","theme":"light","vectorMinutes":2.5,"historyDots":0,"trails":"all","colorBy":"kind",' +
    '"places":false,"rangeRings":true,"streetMap":true,"sound":true,"lateral":5556,"vertical":243.84,' +
    '"lookAhead":60,"vesselRange":926,"vesselLookAhead":0}',
  'datablock.map':
    '{"type":"FeatureCollection","features":[{"type":"Feature","geometry":{"type":"Point","coordinates":[4,52]},' +
    '"properties":{"name":"SPL"}}]}',
};

afterEach(() => void vi.unstubAllGlobals());

function opened(items, roadUnit?) {
  vi.stubGlobal(
    'localStorage',
    items && {
      getItem: (key) => items[key] ?? null,
      setItem: (key, text) => (items[key] = text),
      removeItem: (key) => Reflect.deleteProperty(items, key),
    },
  );
  const store = new Store(undefined, 800, 600);
  syncWithStorage(store, roadUnit);
  return store;
}

const stored = (items) => JSON.parse(items['datablock.settings']);

test('reads what version 1 stored', () => {
  const { settings, preferences, ownMap } = opened({ ...VERSION_1 });
  expect(settings.value).toMatchObject({
    style: { detail: 'full', textSize: 14, altitudeUnit: 'm', speedUnit: 'kmh' },
    leader: 48,
    symbols: 'cover',
    alertLimits: { lateral: 5556, vertical: 243.84, lookAhead: 60, vesselRange: 926, vesselLookAhead: 0 },
  });
  expect(preferences.value).toMatchObject({
    theme: 'light',
    vectorMinutes: 2.5,
    historyDots: 0,
    trails: 'all',
    colorBy: 'kind',
    places: false,
    rangeRings: true,
    streetMap: true,
    distanceUnit: 'km',
    sound: true,
  });
  expect(ownMap.value.features[0].properties).toEqual({ name: 'SPL' });
});

test('road vehicles take their unit from the locale, until the user chooses one for all, even knots', () => {
  const unitIn = (language, items = {}) =>
    speedUnitOf('vehicle', opened(items, roadSpeedUnit(language)).settings.value.style);
  expect(['de', 'en-AU', 'en-GB', 'en', 'es-US', 'no tag'].map((language) => unitIn(language)).join()).toBe(
    'kmh,kmh,mph,mph,mph,kmh',
  );
  expect(unitIn('en-US', { ...VERSION_1 })).toBe('kmh');

  const items = {};
  const store = opened(items, 'kmh');
  expect(speedUnitOf('vessel', store.settings.value.style)).toBe('kt');
  setStyle(store, { speedUnit: 'kt', vehicleSpeedUnit: undefined });
  expect([stored(items), unitIn('de', items)]).toEqual([{ version: 1, speedUnit: 'kt' }, 'kt']);
  setStyle(store, { vehicleSpeedUnit: 'kmh' });
  expect(stored(items)).toEqual({ version: 1 });
});

test('stores only what the user changes, and keeps the changes of other tabs and releases', () => {
  const items = { 'datablock.settings': '{"version":1,"later":true}' };
  const [one, other] = [opened(items), opened(items)];
  setStyle(one, { textSize: 16 });
  one.choose({ selected: 'abc', mode: 'all' });
  other.prefer({ theme: 'dark' });
  expect(stored(items)).toEqual({ version: 1, later: true, textSize: 16, theme: 'dark' });
});

test.each([
  '',
  '{',
  'null',
  '7',
  '[]',
  '{"textSize":20}',
  '{"version":1,"textSize":1e9,"theme":"pink","sound":1,"historyDots":2.5}',
])('starts from the defaults on %j, and stores again', (text) => {
  const items = { 'datablock.settings': text, 'datablock.map': text };
  const store = opened(items);
  expect([store.settings.value, store.preferences.value, store.ownMap.value]).toEqual([
    { ...DEFAULT_SETTINGS, ...ROOMY_LABELS },
    DEFAULT_PREFERENCES,
    undefined,
  ]);
  store.prefer({ theme: 'light' });
  expect(opened(items).preferences.value.theme).toBe('light');
});

test('neither uses nor overwrites the settings of a newer version', () => {
  const items = { 'datablock.settings': '{"version":2,"textSize":20}' };
  const store = opened(items);
  expect(store.settings.value.style).toEqual(DEFAULT_SETTINGS.style);
  setStyle(store, { textSize: 16 });
  expect(stored(items)).toEqual({ version: 2, textSize: 20 });
});

test('works without storage, and tells that a map was not kept', () => {
  const store = opened(undefined);
  store.prefer({ theme: 'light' });
  store.ownMap.next(parseGeoJson(VERSION_1['datablock.map']));
  expect(saveOwnMap(store)).toBe(false);
});

test('forgets a map that is removed', () => {
  const items = { ...VERSION_1 };
  const store = opened(items);
  store.ownMap.next(undefined);
  saveOwnMap(store);
  expect(opened(items).ownMap.value).toBeUndefined();
});

const serve = (store, profile) =>
  receiveProfile(store, { json: JSON.stringify(checkProfile({ version: 1, ...profile }).profile), layerDigests: [] });

test("the user's choices override the profile's, which override the built-in ones and are never stored", () => {
  const items = { 'datablock.settings': '{"version":1,"theme":"light","later":true}' };
  const store = opened(items, 'mph');
  const shown = ({ preferences, settings: { value: settings } }) =>
    [
      preferences.value.theme,
      settings.style.textSize,
      speedUnitOf('vehicle', settings.style),
      settings.alertLimits.lateral,
    ].join();
  const profile = { theme: 'dark', display: { textSize: 14 }, units: { speed: 'm/s' }, alerts: { lateralNm: 3 } };
  serve(store, profile);
  expect([shown(store), stored(items)]).toEqual(['light,14,ms,5556', { version: 1, theme: 'light', later: true }]);

  setStyle(store, { textSize: 11, speedUnit: 'kt', vehicleSpeedUnit: 'mph' });
  serve(store, { ...profile, display: { textSize: 20 }, alerts: {} });
  expect(shown(store)).toBe('light,11,mph,9260');
  const next = opened(items, 'mph');
  serve(next, profile);
  expect(shown(next)).toBe('light,11,mph,5556');

  resetChoices(next);
  expect([shown(next), stored(items)]).toEqual(['dark,14,ms,5556', { version: 1, later: true }]);
  receiveProfile(next, undefined);
  expect(shown(next)).toBe('system,11,mph,9260');
});

test("the user's label lines are kept until the profile's rules change, and damaged ones are not used", () => {
  const [items, labels] = [{}, [{ when: { kind: 'vessel' }, lines: ['{name}'], color: '#123' }]];
  const first = opened(items);
  serve(first, { labels });
  const edit = (store, lines) => store.prefer({ lineEdits: { basedOn: basisOf(store.profile.value), lines } });
  edit(first, { 0: ['{id}'] });

  const store = opened(items);
  serve(store, { labels, theme: 'dark' });
  expect(store.settings.value.style.rules).toEqual([{ ...labels[0], lines: ['{id}'] }]);
  serve(store, { labels: [{ lines: ['{type}'] }] });
  expect(store.settings.value.style.rules).toEqual([{ lines: ['{type}'] }]);
  for (const lines of [{ 0: ['{id'] }, { aircraft: [7] }, { vessel: 'x' }, { 0: [] }]) {
    edit(store, lines);
    expect(store.settings.value.style.rules).toEqual([{ lines: ['{type}'] }]);
  }
});
