import { DEFAULT_SETTINGS, Viewport } from '@datablock/core';
import { expect, test } from 'vitest';
import { DEFAULT_PREFERENCES as preferences } from '../../store/preferences.ts';
import { DARK } from '../../store/theme.ts';
import { TargetColors } from './target-colors.ts';
import { paintTrails } from './trails.ts';

function trailColors(rules) {
  const view = { lon: 0, lat: 0, zoom: 0, bearing: 0, width: 512, height: 512 };
  const target = { identity: { id: 'a', kind: 'aircraft' }, state: {}, path: [0, 0.5, 0.5] };
  const settings = { ...DEFAULT_SETTINGS, selected: 'a', style: { ...DEFAULT_SETTINGS.style, rules } };
  const renderState = { settings, plan: { alerts: [], targets: new Map([[1, target]]) } };
  const points = [0.3, 0.4].map((x, i) => ({ time: i, x, y: 0.5, altitude: 20_000 * i, gap: false }));
  const colors = [];
  paintTrails(
    { line: (...parts) => colors.push(parts[5]) },
    {
      ...{ renderState, settings, preferences, frame: { view, time: 0 }, projection: new Viewport(view) },
      targetColors: new TargetColors(renderState, settings, preferences, DARK),
      trails: { now: 2, of: () => points },
    },
  );
  return colors;
}

test("a trail has the colour of its target's rule, or else those of its altitudes", () => {
  const orange = [255, 128, 0];
  expect(trailColors([{ color: '#ff8000' }])).toEqual([orange, orange]);
  expect(trailColors([{ lines: ['{id}'] }])).toEqual([DARK.altitudes.at(-1), DARK.altitudes[0]]);
});
