import { LIVE_CLOCK } from '@datablock/core';
import { Plan } from '@datablock/proto';
import { expect, test } from 'vitest';
import { TrailCache } from './trail-cache.ts';

const targetOf = (id, state = {}) => ({ identity: { id }, state, path: [0, 0.5, 0.5, 1e6, 0.6, 0.5] });
const served = (id, times, gaps = []) => ({ id, times, lons: times, lats: times.map(() => 0), altitudes: times, gaps });

function rig() {
  const [asked, plan] = [[], new Plan()];
  const trails = new TrailCache((ids) => asked.push(ids));
  const draw = (time, targets, clock = LIVE_CLOCK, selected = undefined) => {
    plan.current = { clock };
    trails.advance(plan, time);
    const drawn = targets.map((target) => trails.of(target));
    trails.requestMissing(selected);
    return drawn[0]?.map(({ time, gap }) => (gap ? `gap ${time}` : time));
  };
  return { asked, trails, draw };
}

test('a trail is asked for once, and grows from what is drawn, with a gap where the target coasted', () => {
  const { asked, trails, draw } = rig();
  draw(100, [targetOf('a')]);
  trails.receive([served('a', [10, 20, 90], [2])]);
  for (const time of [102, 104]) draw(time, [targetOf('a')]);
  for (const time of [108, 112]) draw(time, [targetOf('a', { coasting: true })]);
  expect(draw(116, [targetOf('a')])).toEqual([10, 20, 'gap 90', 100, 104, 'gap 116']);
  expect(asked).toEqual([['a']]);
});

test('requests go one at a time, the selected first, and again if there is no answer', () => {
  const { asked, trails, draw } = rig();
  const targets = Array.from({ length: 150 }, (_, i) => targetOf(`t${i}`));
  for (const time of [0, 1]) draw(time, targets, LIVE_CLOCK, 't149');
  expect(asked.map((ids) => [ids[0], ids.length])).toEqual([['t149', 100]]);
  trails.receive(asked[0].map((id) => served(id, [-5])));
  for (const time of [2, 3, 6]) draw(time, targets);
  expect(asked.map((ids) => ids.length)).toEqual([100, 50, 50]);
});

test('a trail is asked for only as far back as it is drawn, and again when more of it is', () => {
  const [asked, plan] = [[], Object.assign(new Plan(), { current: { clock: LIVE_CLOCK } })];
  const trails = new TrailCache((ids, since) => asked.push([...ids, since]));
  for (const dots of [5, 5, 5, 'trail', 5]) {
    trails.advance(plan, 100);
    if (dots === 'trail') trails.of(targetOf('a'));
    else trails.dotsOf(targetOf('a'), 5, dots);
    trails.dotsOf(targetOf('b'), 10, 5);
    trails.requestMissing(undefined);
    trails.receive([served(asked.at(-1)[0], [70])]);
  }
  expect(asked).toEqual([
    ['a', 70],
    ['b', 40],
    ['a', undefined],
  ]);
});

test('a seek or a new connection evicts every trail, and a pause none', () => {
  const { asked, trails, draw } = rig();
  const a = [targetOf('a')];
  draw(0, a, { at: 0, time: 500, speed: 10 });
  trails.receive([served('a', [480])]);
  expect(draw(1, a, { at: 1, time: 510, speed: 0 })).toEqual([480, 500, 510]);
  expect(draw(2, a, { at: 2, time: 60, speed: 0 })).toEqual([60]);
  expect(asked).toHaveLength(2);
  trails.advance(new Plan(), 3);
  expect(trails.of(a[0])).toHaveLength(1);
});

test('memory is bounded: a trail is thinned, and evicted when no longer drawn', () => {
  const { draw } = rig();
  let times;
  for (let time = 0; time <= 8640; time += 4) times = draw(time, [targetOf('a', { coasting: time % 12 === 4 })]);
  expect(times.length).toBeLessThanOrEqual(160);
  draw(8660, []);
  expect(draw(8661, [targetOf('a')])).toEqual([8661]);
});

test('dots lie along a trail, also across the antimeridian, and never in a gap or before it', () => {
  const { trails, draw } = rig();
  draw(30, [targetOf('a')]);
  trails.receive([{ ...served('a', [10, 20, 30], [2]), lons: [179, -179, -178] }]);
  const { places } = trails.dotsOf(targetOf('a'), 5, 5);
  const xs = places.filter((_, i) => i % 2 === 0);
  expect(xs).toEqual([NaN, NaN, expect.closeTo(1, 9), expect.closeTo(359 / 360, 9), NaN]);
});
