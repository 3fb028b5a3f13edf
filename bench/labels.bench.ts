/** Measures apart what planning, short labels and long leaders each gain, against a rival with the same freedom. */
import { plannedFrames, reactiveFrames, scoreOf, withFreedom } from './kit/compare.ts';
import { show } from './kit/measure.ts';
import { loadScene, loadUnseenScenes, type Scene, SCENE_NAMES } from './kit/scenes.ts';

const FREEDOMS = {
  'whole labels within 12 px': { short: false, long: false },
  'short labels': { short: true, long: false },
  'long leaders': { short: false, long: true },
  both: { short: true, long: true },
};

async function compare(base: Scene, freedoms: (keyof typeof FREEDOMS)[]) {
  console.log(`     ${base.name}`);
  for (const name of freedoms) {
    const scene = withFreedom(base, FREEDOMS[name]);
    const frames = await plannedFrames(scene);
    const [ours, rival] = [frames, reactiveFrames(scene, frames)].map((labeled) => scoreOf(scene, labeled));
    const figures = (['shown', 'whole', 'changes'] as const).map(
      (key) => `${key} ${show(ours[key])} (${(ours[key] / rival[key]).toFixed(2)} of the rival's)`,
    );
    console.log(`       ${name}: ${figures.join(', ')}`);
  }
}

for (const name of SCENE_NAMES)
  await compare(await loadScene(name), Object.keys(FREEDOMS) as (keyof typeof FREEDOMS)[]);
console.log('     These views were kept out of all tuning.');
for (const scene of await loadUnseenScenes()) await compare(scene, ['whole labels within 12 px', 'both']);
