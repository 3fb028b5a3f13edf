import { expect, test } from 'vitest';
import { reportsAlong, Rig, straight, T0 } from '../testing/rig.ts';

test('the intervals of a hidden label say by whom it is hidden and until when, and that comes true', () => {
  // Symbols every 20 px leave no room for a label, until they have moved off together.
  const fence = [];
  for (let x = 320; x <= 480; x += 20)
    for (let y = 270; y <= 330; y += 20) fence.push(...reportsAlong(`f${x}-${y}`, straight(x, y, 0, 1)));
  const rig = new Rig([...fence, ...reportsAlong('a', straight(400, 300))], { selected: 'a' });
  expect(rig.frame(1).get('a').label).toBeUndefined();
  const { id, presence, horizon, conflicts, activity } = rig.updates.at(-1).outlook;
  expect([id, presence]).toEqual(['a', [horizon]]);
  expect(conflicts[0]).toMatchObject({ from: horizon.from, id: expect.stringMatching(/^f/) });
  const due = activity[0].from - T0;
  expect(due).toBeGreaterThan(20);
  expect(rig.frame(due - 2).get('a').label).toBeUndefined();
  expect(rig.frame(due + 2).get('a').label).toBeDefined();
});

test("a shown label's presence and activity end when its target leaves the screen", () => {
  const rig = new Rig(reportsAlong('a', straight(760, 300, 1)), { selected: 'a' });
  rig.runTo(5);
  const { presence, activity, conflicts } = rig.updates.at(-1).outlook;
  expect(presence[0].to - T0).toBeCloseTo(40, 0);
  expect([activity, conflicts]).toEqual([presence, []]);
});
