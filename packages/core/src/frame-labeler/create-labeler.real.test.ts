import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SHARED } from '../../../../scripts/shared-folder.js';
import { createLabeler } from './create-labeler.ts';
import { curvingPoints } from './testing/points.ts';

const { patient } = await import(join(SHARED, 'referee/patient.mjs'));
const { Scorecard } = await import(join(SHARED, 'referee/scorecard.mjs'));

const [width, height, FPS, SECONDS] = [1280, 800, 10, 60];

test.for([
  { speed: 3, leader: 64, label: [84, 42], short: [60, 16] },
  { speed: 8, leader: 12, label: [70, 16] },
  { speed: 1, leader: 12, label: [70, 16] },
  { speed: 20, leader: 12, label: [70, 16] },
])(
  "200 points that curve at $speed px/s have the patient rival's labels, with fewer changes",
  ({ speed, ...rules }) => {
    const scene = { ...rules, size: [width, height], symbols: 'avoid' };
    const sizeOf = ([w, h]) => ({ w, h });
    const sizes = { ...sizeOf(scene.label), short: scene.short && sizeOf(scene.short) };
    const pointsAt = curvingPoints({ count: 200, speed, width, height, seed: 2 });
    const [labeler, rival] = [createLabeler({ width, height, leader: scene.leader }), patient(scene)];
    const cards = [new Scorecard(scene), new Scorecard(scene)];
    for (let frame = 0; frame < SECONDS * FPS; frame++) {
      const time = frame / FPS;
      const points = pointsAt(time)
        .filter(({ x, y }) => x >= 0 && y >= 0 && x <= width && y <= height)
        .map((point) => ({ ...point, ...sizes }));
      const labels = labeler.place(time, points);
      const corners = new Map(labels.flatMap((label, i) => (label ? [[points[i].id, [label.left, label.top]]] : [])));
      const drawn = points.map((point, i) => ({ ...point, ...labels[i] }));
      cards[0].add(time, drawn, corners);
      const theirs = rival(points, time);
      // The rival gives a label's height alone, which tells whether it has the short width.
      const widthOf = ({ id, w }) => (Math.round(theirs.get(id)?.[2]) === scene.short?.[1] ? scene.short[0] : w);
      cards[1].add(
        time,
        points.map((point) => ({ ...point, w: widthOf(point) })),
        theirs,
      );
    }
    const [ours, theirs] = cards.map((card) => card.result(FPS));
    expect(ours.overlaps).toBe(0);
    expect(ours.shown / theirs.shown).toBeGreaterThanOrEqual(0.95);
    expect(ours.changes / theirs.changes).toBeLessThanOrEqual(0.6);
  },
);
