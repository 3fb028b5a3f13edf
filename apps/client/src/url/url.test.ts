import { checkProfile, whereSchema } from '@datablock/core/profile-schema';
import { expect, test } from 'vitest';
import { goToTraffic } from '../store/actions.ts';
import { fitTraffic, followProfileFilter } from '../store/effects.ts';
import { clearFilter, setFilter } from '../store/filter.ts';
import { Store } from '../store/store.ts';
import { syncPlayback } from '../timeline/playback.ts';
import { readFragment, writeFragment } from './url.ts';

function opened(fragment) {
  const store = new Store(undefined, 800, 600);
  syncPlayback(store);
  readFragment(store, fragment);
  fitTraffic(store);
  followProfileFilter(store);
  return store;
}

/** People keep links for ever: never change this one, only add samples of later keys. */
const FIRST_RELEASE_LINK =
  '#map=8.5/51.47/-0.4543/270&follow=a+b%26c&up=heading&mode=all&k=20&hide=aircraft,vessel,vehicle,ground' +
  '&floor=1000&ceiling=24500&select=a+b%26c&wall=1&loop=2026-05-01T11:00:00Z/2026-05-01T13:00:00Z' +
  '&time=2026-05-01T12:00:00Z/10&tower=52.3/4.76/90/60/35';

test('opens a link of the first release, and writes it back', () => {
  const store = opened(FIRST_RELEASE_LINK);
  expect(store.view.value).toMatchObject({ zoom: 8.5, lat: 51.47, lon: expect.closeTo(-0.4543, 6), bearing: 270 });
  expect(store.settings.value).toMatchObject({
    mode: 'all',
    maxLabels: 20,
    selected: 'a b&c',
    follow: 'a b&c',
    headingUp: true,
    filter: {
      hiddenKinds: ['aircraft', 'vessel', 'vehicle'],
      hideGround: true,
      minAltitude: 304.8,
      maxAltitude: expect.closeTo(7467.6),
    },
  });
  expect(store.wall.value).toBe(true);
  expect(store.playback.value).toMatchObject({
    live: false,
    time: Date.UTC(2026, 4, 1, 12) / 1000,
    paused: false,
    speed: 10,
    loop: { from: Date.UTC(2026, 4, 1, 11) / 1000, to: Date.UTC(2026, 4, 1, 13) / 1000 },
  });
  expect(store.tower.value).toMatchObject({
    lat: 52.3,
    lon: expect.closeTo(4.76, 6),
    azimuth: 90,
    fieldOfView: 60,
    elevation: 35,
  });
  expect(writeFragment(store, '')).toBe(FIRST_RELEASE_LINK);
  store.hello.next({ live: true });
  readFragment(store, '');
  expect(writeFragment(store, '')).toBe('');
});

test.each(['', '#map=8.5/51.47/-0.4543', '#map=3/-17/179.5/270&mode=all&k=20', '#other=a/b&k=1'])(
  'writes back "%s"',
  (fragment) => expect(writeFragment(opened(fragment), fragment)).toBe(fragment),
);

test.each(['#map=8/51', '#map=//', '#map=a/b/c', '#map=Infinity/0/0', '#mode=some', '#k=-1', '#k=1.5', '#k=%'])(
  'takes "%s" for the default',
  (fragment) => expect(writeFragment(opened(fragment), '')).toBe(''),
);

test('brings a place out of range back into it', () => {
  const { value } = opened('#map=99/95/370/-90').view;
  expect(value).toMatchObject({ zoom: 20, lat: expect.closeTo(85.05), lon: 10, bearing: 270 });
});

test('fits the first traffic to turn up, unless the user has chosen a view', () => {
  const [free, placed] = [opened(''), opened('#map=8/51/0')];
  for (const store of [free, placed])
    for (const bounds of [[], [10, 40, 12, 42], [50, 40, 52, 42]]) store.status.next({ bounds });
  expect(free.view.value.lon).toBeCloseTo(11);
  expect(placed.view.value.lon).toBe(0);
});

test.each([
  '#hide=boats',
  '#floor=',
  '#floor=1e999',
  '#ceiling=high',
  '#select=',
  `#select=${'x'.repeat(257)}`,
  '#wall=0',
])('ignores a filter, id or switch that makes no sense (%#)', (fragment) =>
  expect(writeFragment(opened(fragment), '')).toBe(''),
);

const PROFILE = checkProfile({
  version: 1,
  fields: { cargo: {}, load: {} },
  view: { center: [4, 52], zoom: 7 },
  filter: { hide: ['vessel'], floor: 1000, where: { cargo: 'milk' } },
}).profile;

function withProfile(fragment) {
  const store = opened(fragment);
  store.profile.next(PROFILE);
  store.status.next({ bounds: [10, 40, 12, 42] });
  return store;
}

test("opens with a profile's view and filter, which stay out of the link until the user changes them", () => {
  const store = withProfile('');
  expect(store.view.value).toMatchObject({ lon: 4, lat: 52, zoom: 7 });
  expect(store.settings.value.filter).toMatchObject({
    hiddenKinds: ['vessel'],
    minAltitude: 304.8,
    where: { cargo: 'milk' },
  });
  expect(writeFragment(store, '')).toBe('');
  clearFilter(store);
  expect(writeFragment(store, '')).toBe('#hide=none&floor=none&where=cargo:');
  setFilter(store, { hiddenKinds: ['vessel'], where: { cargo: 'milk' } });
  expect(writeFragment(store, '')).toBe('#floor=none');
  goToTraffic(store);
  expect(store.view.value.lon).toBeCloseTo(11);
});

test("a link overrides a profile's view and filter, even if the profile comes later", () => {
  const link = '#map=8/51/0&hide=none&floor=none&where=cargo:a;;b*;load:10..50';
  const store = withProfile(link);
  expect(store.view.value.lat).toBe(51);
  const where = { cargo: { prefix: ['a;b'] }, load: { min: 10, max: 50 } };
  expect(store.settings.value.filter).toEqual({ hiddenKinds: [], hideGround: false, where });
  expect(writeFragment(store, '')).toBe(link);
});

test.each([
  'kind:boat',
  'load:9..1',
  'load:*,,',
  '__proto__:x',
  `load:${'x'.repeat(65)}`,
  Array.from({ length: 40 }, (_, i) => `f${i}:${'a,'.repeat(i % 32)}b`).join(';'),
])('no link gives a filter that the server would refuse (%#)', (where) => {
  const sent = JSON.stringify(withProfile(`#where=${where}`).settings.value.filter.where ?? {});
  expect(whereSchema.safeParse(JSON.parse(sent)).error).toBeUndefined();
});
