import { MemoryHistory } from '@datablock/history';
import { labelFrames } from '@datablock/session';
import { expect, test } from 'vitest';
import { loadScene } from '../bench/kit/scenes.ts';
import { stabilityMeter } from '../packages/core/src/tower/testing/stability.ts';

const FPS = 10;
const HEATHROW = { lon: -0.4619, lat: 51.4706, elevation: 25 };
const CITY = { lon: 0.0553, lat: 51.5053, elevation: 6 };
const LUTON = { lon: -0.3683, lat: 51.8747, elevation: 160 };

/** Row changes and blinks may be at most this share of those from solving each second afresh. */
const BAR = 0.25;

const VIEWS = [
  ['Heathrow, east', HEATHROW, { azimuth: 90, fieldOfView: 120, width: 1280 }, 4, 84],
  ['Heathrow, all round', HEATHROW, { azimuth: 0, fieldOfView: 360, width: 1280 }, 3, 84],
  ['London City, west', CITY, { azimuth: 270, fieldOfView: 60, width: 1920 }, 5, 64],
  ['Heathrow, north', HEATHROW, { azimuth: 0, fieldOfView: 120, width: 1280 }, 4, 64],
  ['Luton, south, on a phone', LUTON, { azimuth: 180, fieldOfView: 90, width: 400 }, 3, 64],
] as const;

test('on heathrow, the tower view is calm and shows nearly all the weight that it could', async () => {
  const { reports, settings, from, duration } = await loadScene('heathrow');
  const views = VIEWS.map(([name, ...view]) => ({ name, meter: stabilityMeter(...view, FPS) }));
  const options = { settings: { ...settings, maxLabels: 1 }, from, duration, fps: FPS, causal: true };
  for await (const frame of labelFrames(new MemoryHistory(reports), options))
    for (const { meter } of views) await meter.watch(frame);

  for (const { name, meter } of views) {
    const { faults, changeRatio, weightRatio } = meter.result();
    expect(faults, name).toEqual([]);
    expect.soft(changeRatio, name).toBeLessThanOrEqual(BAR);
    expect.soft(weightRatio, name).toBeGreaterThanOrEqual(0.95);
  }
});
