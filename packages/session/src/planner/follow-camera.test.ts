import { wrap } from '@datablock/core';
import { expect, test } from 'vitest';
import { faultsOf, reportsAlong, Rig, straight } from '../testing/rig.ts';

/** A right turn at three degrees a second, heading north at time 0. */
const circling = (t) => [400 - 15 * Math.cos((3 * t * Math.PI) / 180), 300 - 15 * Math.sin((3 * t * Math.PI) / 180)];
const bystanders = Array.from({ length: 25 }, (_, i) =>
  reportsAlong(`b${i}`, straight(290 + 55 * (i % 5), 195 + 50 * Math.floor(i / 5))),
).flat();

test.each([true, false])(
  'heading-up keeps a turning target in the middle, its course at the top (causal: %s)',
  (causal) => {
    const rig = new Rig([...reportsAlong('a', circling), ...bystanders], { follow: 'a', headingUp: true }, { causal });
    let before;
    for (let t = 2; t < 130; t += 0.1) {
      const frame = rig.frame(t);
      const { x, y } = frame.get('a');
      expect(Math.hypot(x - 400, y - 300)).toBeLessThan(0.01);
      expect(Math.abs(wrap(frame.view.bearing - 3 * t, 360))).toBeLessThan(10);
      expect(Math.abs(wrap(frame.view.bearing - (before ?? frame.view.bearing), 360))).toBeLessThan(1);
      expect(faultsOf(frame, rig.settings)).toEqual([]);
      before = frame.view.bearing;
    }
  },
);

test('a target is followed from outside the view', () => {
  const rig = new Rig([...reportsAlong('a', straight(5000, 300, 1)), ...reportsAlong('b', straight(5100, 300, 1))], {
    follow: 'a',
  });
  expect(rig.frame(10).get('b').x).toBeCloseTo(500, 0);
});
