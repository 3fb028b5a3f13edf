/**
 * Measures how near the live labeler's first plan of a paused frame comes to the best on the same candidates. The ILP has
 * some 6,000 variables and millions of conflicts, and its relaxation is too weak for a proof. So its optimum is
 * bracketed: it is at least what a long annealing finds, and at most the value of a whole label for every target.
 */
import { type Box, DEFAULT_LABELER_OPTIONS, Label, Labeler, seededRandom, translate } from '@datablock/core';
import { candidateBoxes } from '../packages/core/src/labeler/candidates.ts';
import { plannedFrames, withFreedom } from './kit/compare.ts';
import { areTangled, isWithin, type Placed, symbolAt } from './kit/crossings.ts';
import { bar, mean, note, spreadOf } from './kit/measure.ts';
import { loadScene, type Scene, SCENE_NAMES } from './kit/scenes.ts';

const [FRAMES_OF_A_SCENE, TARGETS] = [3, 30];
const ANNEALING = { moves: 3e6, first: 0.35, last: 0.05 };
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

/** Simulated annealing takes a random option, drops those that conflict with it, and returns the best value that it met. */
function annealedValue(options: Option[], targets: number): number {
  const known = new Uint8Array(options.length ** 2);
  const clash = (a: number, b: number) => (known[a * options.length + b] ||= 1 + +conflict(options[a], options[b])) > 1;
  const held = new Array<number | undefined>(targets);
  let [value, best] = [0, 0];
  for (let move = 0; move < ANNEALING.moves; move++) {
    const temperature = ANNEALING.first + ((ANNEALING.last - ANNEALING.first) * move) / ANNEALING.moves;
    const [next, least] = [Math.floor(random() * options.length), temperature * Math.log(random())];
    const dropped: number[] = [];
    let gain = options[next].value;
    for (let target = 0; target < targets && gain >= least; target++) {
      const other = held[target];
      if (other === undefined || !(target === options[next].target || clash(next, other))) continue;
      gain -= options[other].value;
      dropped.push(target);
    }
    if (gain < least) continue;
    for (const target of dropped) held[target] = undefined;
    held[options[next].target] = next;
    best = Math.max(best, (value += gain));
  }
  return best;
}

const shares = { ofBest: [] as number[], ofAllWhole: [] as number[] };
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
    const best = Math.max(annealedValue(optionsOf(scene, points), points.length), value);
    shares.ofBest.push((100 * value) / best);
    shares.ofAllWhole.push((100 * value) / (points.length * (1 + detailValue)));
    console.log(`     ${scene.name}, ${points.length} targets: value ${value}, best found ${best}`);
  }
}
note('mean % of a whole label for every target, which no optimum exceeds', mean(shares.ofAllWhole));
note('% of the best found, by frame', spreadOf(shares.ofBest));
bar('mean % of the best found', mean(shares.ofBest), { atLeast: 92 });
