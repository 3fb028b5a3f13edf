/**
 * Users keep their recordings, profiles, settings and links for ever, so these samples never change. Whatever is newly
 * stored gets a new one. The first release's samples are beside the code that reads them.
 */
import { dataBlockLines, DEFAULT_SETTINGS, FOOT, KNOT, RECORDED_FIELDS } from '@datablock/core';
import { afterEach, expect, test, vi } from 'vitest';
import { followProfileFilter } from '../apps/client/src/store/effects.ts';
import { DEFAULT_PREFERENCES } from '../apps/client/src/store/preferences.ts';
import { syncWithStorage } from '../apps/client/src/store/storage.ts';
import { Store } from '../apps/client/src/store/store.ts';
import { readFragment, writeFragment } from '../apps/client/src/url/url.ts';
import { loadReports } from '../apps/server/src/files/read.ts';
import { readProfile } from '../apps/server/src/profile/profile-file.ts';
import { SAMPLE } from '../apps/server/src/recording/testing/sample.ts';
import { inRoot } from '../scripts/root.js';
import { readRepoFile } from './testing/manual.ts';

afterEach(() => void vi.unstubAllGlobals());

const RECORDED = [
  {
    ...{ id: '219000001', time: 1714564800, lat: 55.7, lon: 12.6, source: 'udp://0.0.0.0:10110', accuracy: 10 },
    ...{ country: 'DK', military: false, operator: 'Færgen', model: 'Ro-ro ferry', hull: '120,30,10,12' },
    own: { cargo: 'milk', decks: 3, chilled: true },
  },
  { id: 'bus', time: 1714564801, lat: 52.5, lon: 13.4, snapshot: true },
  { id: '219000001', time: 1714564802, edits: [{ field: 'note', value: 'late', time: 1714564802 }] },
  { id: '219000001', time: 1714564803, edits: [{ field: 'note', value: null, time: 1714564803 }] },
  { id: 'bus', time: 1714564804, withdrawn: true },
];

test('a recording with own fields, edits, particulars and the facts of reception is read whole', async () => {
  const notice = vi.fn();
  expect(await loadReports([inRoot('test/fixtures/recording-1.mcap')], { notice })).toEqual(RECORDED);
  expect(notice).not.toHaveBeenCalled();
  const sampled = [...SAMPLE, ...RECORDED].flatMap(Object.keys);
  expect(Object.keys(RECORDED_FIELDS).filter((field) => !sampled.includes(field))).toEqual([]);
});

test('a profile with every key is read whole, and its lines show what they did', async () => {
  const { profile, layers } = await readProfile(inRoot('test/fixtures/profile-1.json'));
  expect(profile).toMatchObject(JSON.parse(readRepoFile('test/fixtures/profile-1.json')));
  expect(layers).toHaveLength(1);
  const style = { ...DEFAULT_SETTINGS.style, rules: profile.labels };
  const van = { id: '1', kind: 'vehicle', name: 'Van', own: { cargo: 'milk' } };
  expect(dataBlockLines(van, { speed: 10 }, style)).toEqual(['Van', 'milk 36']);
  const jet = { id: '2', kind: 'aircraft', name: 'KLM12', type: 'A320', own: { cleared: 80 } };
  expect(dataBlockLines(jet, { altitude: 35_000 * FOOT, verticalRate: -8, speed: 450 * KNOT }, style)).toEqual([
    'KLM… [  A320] -',
    '350↓080',
    'FL80 231.5 [    ] {?}',
  ]);
});

test("the page's settings are read whole, and the sample has every preference", () => {
  const text = readRepoFile('test/fixtures/settings-1.json');
  vi.stubGlobal('localStorage', { getItem: (key) => (key === 'datablock.settings' ? text : null) });
  const store = new Store(undefined, 800, 600);
  syncWithStorage(store);
  const { style, alertLimits, ...settings } = store.settings.value;
  const stored = JSON.parse(text);
  expect({ version: 1, ...store.preferences.value, ...settings, ...style, ...alertLimits }).toMatchObject(stored);
  expect(style.rules).toEqual([{ when: { kind: 'vessel', lastHeard: null }, lines: ['{name}', '{country}'] }]);
  expect(Object.keys(DEFAULT_PREFERENCES).filter((name) => !(name in stored))).toEqual([]);
});

test('a link with tests of own fields, old targets hidden and a lifted floor opens, and is written back', () => {
  const link = '#map=8/51/0&hide=vessel,old&floor=none&where=cargo:a;;b*;load:10..50';
  const store = new Store(undefined, 800, 600);
  const fields = { cargo: {}, load: {} };
  store.profile.next({ version: 1, fields, labels: [], layers: [], watch: [], filter: { floor: 1000 } });
  readFragment(store, link);
  followProfileFilter(store);
  expect(store.settings.value.filter).toEqual({
    hiddenKinds: ['vessel'],
    hideGround: false,
    hideOld: true,
    where: { cargo: { prefix: ['a;b'] }, load: { min: 10, max: 50 } },
  });
  expect(writeFragment(store, '')).toBe(link);
});
