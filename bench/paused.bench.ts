/** Measures how near the live labeler's first plan of a paused frame comes to the best on the same candidates. */
import { type Box, DEFAULT_LABELER_OPTIONS, Label, Labeler, seededRandom, translate } from '@datablock/core';
import { Program, sumOf } from '../packages/core/src/algorithms/solver/program.ts';
import { candidateBoxes } from '../packages/core/src/labeler/candidates.ts';
import { plannedFrames, withFreedom } from './kit/compare.ts';
import { areTangled, isWithin, type Placed, symbolAt } from './kit/crossings.ts';
import { bar, mean, note, spreadOf } from './kit/measure.ts';
import { loadScene, type Scene, SCENE_NAMES } from './kit/scenes.ts';

const [FRAMES_OF_A_SCENE, TARGETS] = [3, 30];
/** The program gets this many rounds of new constraints, and each run of the solver this many seconds. */
const [ROUNDS, TIME_LIMIT_S] = [25, 60];
const { detailValue, padding } = DEFAULT_LABELER_OPTIONS;
const random = seededRandom(1);

type Point = { x: number; y: number };
type Option = Placed & { target: number; value: number };

function plannedValue({ settings }: Scene, points: Point[]): number {
  const labels = points.map(({ x, y }, i) =>
    Object.assign(new Label(`${i}`, i), {
      path: [0, x, y, 1e4, x, y],
      size: settings.labelSize,
      shortSize: settings.shortSize,
    }),
  );
  const [labeler, times] = [new Labeler(), { commit: 0, nextCommit: 1, validUntil: 3 }];
  const window = { ...times, ...labeler.horizon(times, 0, Infinity), userTriggered: true, layoutInvalidated: true };
  labeler.step(labels, { ...settings, ...settings.view, leader: settings.declutterLeader ?? 0 }, window);
  return labels.reduce((sum, { placement: { box, short } }) => sum + (box ? 1 + (short ? 0 : detailValue) : 0), 0);
}

function optionsOf(
  { settings: { labelSize, shortSize, declutterLeader = 0, view } }: Scene,
  points: Point[],
): Option[] {
  const isOnScreen = (box: Box) =>
    Math.min(box.left, box.top, view.width - box.left - box.w, view.height - box.top - box.h) >= padding;
  return points.flatMap(({ x, y }, target) =>
    [labelSize, shortSize].flatMap((size) =>
      candidateBoxes(size as Box, declutterLeader)
        .map((box) => ({ x, y, box: translate(box, x, y), target, value: size === labelSize ? 1 + detailValue : 1 }))
        .filter(({ box }) => isOnScreen(box) && !points.some((other) => isWithin(box, symbolAt(other), padding))),
    ),
  );
}

const conflict = (a: Option, b: Option) => isWithin(a.box, b.box, padding) || areTangled(a, b, padding);

/**
 * The whole ILP has millions of coefficients, so its constraints are added only as solutions break them, and its
 * variables are left continuous. The result is an upper bound: the ILP's optimum is no higher.
 */
async function upperBound(options: Option[], enough: number): Promise<number> {
  const program = new Program('paused');
  const indices = options.map(({ value }) => program.variable({ cost: value, upper: 1 }));
  const atMostOne = (test: (option: Option) => boolean) =>
    program.atMost(sumOf(indices.filter((i) => test(options[i]))), 1);
  for (const target of new Set(options.map(({ target }) => target))) atMostOne((option) => option.target === target);
  let bound = Infinity;
  for (let round = 0; round < ROUNDS && bound > enough + 1e-6; round++) {
    const values = await program.maximize({ timeLimit: TIME_LIMIT_S });
    const used = indices.filter((i) => values[i] > 1e-6);
    bound = used.reduce((sum, i) => sum + values[i] * options[i].value, 0);
    const addIfBroken = (test: (option: Option) => boolean) =>
      used.reduce((sum, i) => sum + (test(options[i]) ? values[i] : 0), 0) > 1.02 && (atMostOne(test), true);
    let added = 0;
    for (const own of used.map((i) => options[i])) {
      // At most one box covers any point, and a candidate rules out all of another target's that conflict with it.
      const { left, top, w, h } = own.box;
      for (const point of [left + 0.1, left + w / 2, left + w - 0.1].flatMap((x) =>
        [top + 0.1, top + h - 0.1].map((y) => ({ left: x, top: y, w: 0, h: 0 })),
      ))
        added += +addIfBroken(({ box }) => isWithin(box, point, padding / 2));
      for (const target of new Set(used.filter((i) => options[i].target !== own.target).map((i) => options[i].target)))
        added += +addIfBroken((other) => other === own || (other.target === target && conflict(own, other)));
    }
    if (added === 0) break;
  }
  return bound;
}

const shares: number[] = [];
for (const name of SCENE_NAMES) {
  const scene = withFreedom(await loadScene(name));
  for (let i = 0; i < FRAMES_OF_A_SCENE; i++) {
    const [{ targets }] = await plannedFrames({
      ...scene,
      from: scene.from + random() * scene.duration,
      duration: 0.1,
    });
    const middle = targets[Math.floor(random() * targets.length)];
    const distance = ({ x, y }: Point) => Math.hypot(x - middle.x, y - middle.y);
    const points = targets.sort((a, b) => distance(a) - distance(b)).slice(0, TARGETS);
    const value = plannedValue(scene, points);
    shares.push((100 * value) / (await upperBound(optionsOf(scene, points), value)));
    note(
      `${scene.name}, ${points.length} targets, value ${value.toFixed(1)}, % of the bound`,
      shares[shares.length - 1],
    );
  }
}
note('by frame', spreadOf(shares));
bar("the live labeler's mean % of an upper bound on the ILP's optimum", mean(shares), { atLeast: 92 });
