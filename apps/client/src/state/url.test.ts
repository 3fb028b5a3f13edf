import { expect, test } from 'vitest';
import { fitTraffic } from './fit-traffic.ts';
import { State } from './state.ts';
import { readFragment, writeFragment } from './url.ts';

function opened(fragment) {
  const state = new State(undefined, 800, 600);
  readFragment(state, fragment);
  fitTraffic(state);
  return state;
}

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
  for (const state of [free, placed])
    for (const bounds of [[], [10, 40, 12, 42], [50, 40, 52, 42]]) state.status.next({ bounds });
  expect(free.view.value.lon).toBeCloseTo(11);
  expect(placed.view.value.lon).toBe(0);
});

test('holds filters, selection and the wall display', () => {
  const fragment = '#follow=a+b%26c&hide=vessel,ground&above=1000&below=24500&select=a+b%26c&wall=1';
  const state = opened(fragment);
  expect(state.settings.value).toMatchObject({
    selected: 'a b&c',
    follow: 'a b&c',
    filter: { hiddenKinds: ['vessel'], hideGround: true, minAltitude: 304.8, maxAltitude: expect.closeTo(7467.6) },
  });
  expect(writeFragment(state, '')).toBe(fragment);
  readFragment(state, '');
  expect(writeFragment(state, '')).toBe('');
});

test.each([
  '#hide=boats',
  '#above=',
  '#above=1e999',
  '#below=high',
  '#select=',
  `#select=${'x'.repeat(257)}`,
  '#wall=0',
])('ignores a filter, id or switch that makes no sense (%#)', (fragment) =>
  expect(writeFragment(opened(fragment), '')).toBe(''),
);
