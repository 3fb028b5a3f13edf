import { afterEach, expect, test, vi } from 'vitest';
import { overlap, translate } from '../geometry/box.ts';
import { seededRandom } from '../random.ts';
import { candidateSetOf, MASK_WORDS } from './candidates.ts';
import { CollisionIndex } from './collision-index.ts';
import { Label, URGENT_WEIGHT } from './label.ts';
import { Labeler } from './labeler.ts';

afterEach(() => vi.restoreAllMocks());

const LAYOUT = { width: 16_000, height: 16_000, mode: 'declutter', symbols: 'cover', leader: 200, covered: [] };
const windowAt = (commit) => {
  const times = { commit, nextCommit: commit + 1, validUntil: commit + 3, timescale: 15, end: commit + 36 };
  return { userTriggered: true, layoutInvalidated: true, ...times };
};

/** Puts the labels in rows, so many pixels apart, and moving at `speed` on courses of their own. */
function spread(labels, gap, speed = 0) {
  labels.forEach((label, i) => {
    const [x, y] = [500 + gap * (i % 60), 500 + gap * Math.floor(i / 60)];
    label.path = [0, x, y, 100, x + 100 * speed * Math.cos(i), y + 100 * speed * Math.sin(i)];
  });
}

const labelsOf = (count, weight = 1) =>
  Array.from({ length: count }, (_, i) => Object.assign(new Label(`t${i}`, i), { size: { w: 60, h: 24 }, weight }));

// Each label meets every other, so a part of the step that had no budget would do at least 9 million units of work.
test.each([
  ['zoomed out onto one spot', 'declutter', 1, 0.01, 0.1],
  ['all urgent, on one spot', 'declutter', URGENT_WEIGHT, 0.01, 0.1],
  ['all urgent, on one spot, in all mode', 'all', URGENT_WEIGHT, 0.01, 0.1],
  ['crossing the screen in a second', 'declutter', 1, 200, 16_000],
])('a step of 3,000 labels that are %s does bounded work', (_, mode, weight, gap, speed) => {
  const update = vi.spyOn(CollisionIndex.prototype, 'update');
  const [labeler, labels] = [new Labeler(), labelsOf(3000, weight)];
  spread(labels, 200);
  for (const time of [-0.2, -0.1]) labeler.step(labels, { ...LAYOUT, mode }, windowAt(time));
  expect(labels.filter(({ placement }) => placement.box)).toHaveLength(labels.length);

  spread(labels, gap, speed);
  labeler.step(labels, { ...LAYOUT, mode }, windowAt(0));
  labeler.intervalsOf(labels[1500]);
  expect(update.mock.contexts[0].work).toBeLessThan(1_200_000);
  if (mode === 'all') return;
  const boxes = labels.flatMap(({ placement: { box }, path }) => (box ? translate(box, path[1], path[2]) : []));
  expect(boxes.filter((a) => boxes.some((b) => a !== b && overlap(a, b)))).toEqual([]);
});

test('the neighbours of a label are all those whose sweeps meet its own, also far off the screen and after a move', () => {
  const [random, index, labels] = [seededRandom(1), new CollisionIndex(), labelsOf(200)];
  const { list, hull } = candidateSetOf({ w: 60, h: 24 }, false, LAYOUT);
  for (const label of labels) {
    const [x, y, reach] = [3000 * random() - 1000, 3000 * random() - 1000, 4000 * random() ** 8];
    label.path = [0, x, y, 36, x + reach * (random() - 0.5), y + reach * (random() - 0.5)];
  }
  index.update(labels, { ...LAYOUT, width: 800, height: 600 }, windowAt(0));
  for (const label of [...labels, ...labels]) index.place(label, list[Math.floor(list.length * random())]);
  const sweepOf = ({ minX, minY, maxX, maxY }, { left, top, w, h }, slack = 0) => {
    const [across, down] = [maxX - minX + w + 2 * slack, maxY - minY + h + 2 * slack];
    return { left: minX + left - slack, top: minY + top - slack, w: across, h: down };
  };
  for (const label of labels) {
    const meets = (other) =>
      other !== label && overlap(sweepOf(label, hull, 2), sweepOf(other, other.candidate.extent));
    expect(index.neighbours(label, hull).map(({ id }) => id)).toEqual(labels.filter(meets).map(({ id }) => id));
  }
});

test.each([60, 2700])('the masks of a label %i px wide miss no candidate that overlaps a rectangle', (w) => {
  const { list, hull, all, tables } = candidateSetOf({ w, h: 24 }, false, LAYOUT);
  const [random, hits] = [seededRandom(1), new Int32Array(MASK_WORDS)];
  for (let n = 0; n < 500; n++) {
    const box = { left: hull.left - 20 + hull.w * random(), top: hull.top - 20 + hull.h * random(), w: 30, h: 30 };
    tables.boxes.overlapping(box.left, box.top, box.left + box.w, box.top + box.h, all, hits.fill(0));
    expect(list.filter((one, i) => overlap(one, box) && !(hits[i >> 5] & (1 << i)))).toEqual([]);
  }
});
