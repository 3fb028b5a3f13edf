import { expect, test } from 'vitest';
import { endOf, pointAt } from '../geometry/path.ts';
import { positionAt, predictedPath } from './prediction.ts';

const eastbound = (kind, changes?) => ({
  ...{ identity: { id: 'a', kind }, motion: {}, time: 100, coastsAt: 150, oldAt: 400, expiresAt: 400 },
  ...{ x: 0, y: 0, vx: 1, vy: 0, persistence: 1, turnRate: 0, ...changes },
});

test.each([
  ['aircraft', 100],
  ['vessel', 50],
])('after 100 s of dead reckoning, a coasting %s has moved for %i s', (kind, seconds) => {
  expect(positionAt(eastbound(kind), 200)).toEqual([seconds, 0]);
  expect(pointAt(predictedPath(eastbound(kind), 160, 300), 200)).toEqual([seconds, 0]);
});

test('a predicted path turns for 20 s and then goes straight, while a position ignores the turn', () => {
  const track = eastbound('aircraft', { turnRate: 4.5 });
  const path = predictedPath(track, 100, 200);
  const [afterTurn, later] = [pointAt(path, 120), pointAt(path, 200)];
  expect(later[0] - afterTurn[0]).toBeCloseTo(0);
  expect(later[1] - afterTurn[1]).toBeCloseTo(80);
  expect(positionAt(track, 200)).toEqual([100, 0]);
});

test('a known future is extended along its last leg, unless the target vanishes at its end', () => {
  const knowing = (ends) => eastbound('aircraft', { future: { path: [100, 0, 0, 140, 0, 80], ends } });
  expect(pointAt(predictedPath(knowing(false), 100, 200), 200)).toEqual([0, 200]);
  expect(endOf(predictedPath(knowing(true), 100, 200))).toBe(140);
});
