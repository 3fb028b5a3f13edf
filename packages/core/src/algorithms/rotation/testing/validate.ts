/** Judges labelings by turning the boxes themselves. It shares no code with the algorithms. */
import type { RotationSite } from '../conflicts.ts';
import type { RotationLabeling, RotationOptions } from '../label-rotation.ts';

const TURN = 2 * Math.PI;
/** An overlap of fewer pixels than this counts as a touch. */
const TOUCH = 1e-9;

type Model = Pick<RotationOptions, 'ranges' | 'conflicts'>;

/** Rotates the map to an angle, and tells which labels then overlap and which cover another site. */
export function sceneAt(sites: RotationSite[], angle: number) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const points = sites.map(({ x, y }) => [x * cos - y * sin, x * sin + y * cos]);
  const boxes = sites.map(({ left, top, w, h }, i) => {
    const [x, y] = [points[i][0] + left, points[i][1] + top];
    return [x, y, x + w, y + h];
  });
  const cross = (a: number[], b: number[]) => Math.min(a[2] - b[0], b[2] - a[0], a[3] - b[1], b[3] - a[1]) > TOUCH;
  return {
    overlap: (i: number, j: number) => i !== j && cross(boxes[i], boxes[j]),
    covers: (i: number) => points.some(([x, y], j) => i !== j && cross(boxes[i], [x, y, x, y])),
  };
}

/** Lists a labeling's faults. It checks at every degree, and in the middle and just inside the ends of each range. */
export function rotationFaults(sites: RotationSite[], model: Model, { active, value }: RotationLabeling): string[] {
  if (active.length !== sites.length) return ['the number of labels is wrong'];
  const faults = new Set<string>();
  active.forEach((ranges, i) => {
    if (ranges.length > (model.ranges === 'all-or-nothing' ? 1 : model.ranges)) faults.add(`${i} has too many ranges`);
    for (const [from, to] of ranges) {
      if (!(from >= 0 && from < TURN && from < to && to <= from + TURN)) faults.add(`${i} has a malformed range`);
      if (model.ranges === 'all-or-nothing' && to - from !== TURN) faults.add(`${i} shows for part of the turn`);
    }
  });
  const all = active.flat();
  if (Math.abs(all.reduce((sum, [from, to]) => sum + to - from, 0) - value) > 1e-8) faults.add('the value is wrong');

  const allRound = Array.from({ length: 360 }, (_, degree) => (degree * TURN) / 360);
  for (const angle of [...allRound, ...all.flatMap(([from, to]) => [from + 1e-7, (from + to) / 2, to - 1e-7])]) {
    const { overlap, covers } = sceneAt(sites, angle);
    const holds = ([from, to]: number[]) => [-TURN, 0, TURN].some((lap) => from < angle + lap && angle + lap < to);
    const shown = active.flatMap((ranges, i) => ranges.filter(holds).map(() => i));
    if (new Set(shown).size < shown.length) faults.add('two ranges of one label overlap');
    for (const i of shown) {
      if (model.conflicts === 'hard' && covers(i)) faults.add(`${i} covers a site`);
      for (const j of shown) if (i < j && overlap(i, j)) faults.add(`${i} overlaps ${j}`);
    }
  }
  return [...faults];
}
