import {
  COMMIT_DELAY_S,
  DEFAULT_SETTINGS,
  LIVE_CLOCK,
  openingViewOf,
  publicFrame,
  ReplayTraffic,
  type Report,
  ROOMY_LABELS,
  seededRandom,
  type Settings,
  STEP_S,
  toLonLat,
  Viewport,
  withProfile,
} from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { encodeServerMessage, type Update } from '@datablock/proto';
import { labelFrames, Planner, tracksInView } from '@datablock/session';
import { createSimulator } from '@datablock/simulator';
import { readProfile } from '../apps/server/src/profile/profile-file.ts';
import { inRoot } from '../scripts/root.js';
import { withFreedom } from './kit/compare.ts';
import { bar, heapMb, mean, note, quantile, spreadOf, time } from './kit/measure.ts';
import { loadScene, type Scene } from './kit/scenes.ts';
import { vegaLabels } from './kit/vega.ts';

/** Steps before this are left out: the first plan has a figure of its own. */
const SETTLE_S = 20;

/** Plans a scene as on a live feed. Each call makes the next step, whose time includes choosing the view's tracks. */
function stepperOf({ reports, settings, from }: Scene) {
  const traffic = new ReplayTraffic({ causal: true });
  const planner = new Planner();
  planner.configure(settings);
  let [now, read] = [from - STEP_S, 0];
  return () => {
    const first = read;
    now += STEP_S;
    while (reports[read]?.time <= now) read++;
    traffic.add(reports.slice(first, read));
    traffic.advance(now);
    const start = performance.now();
    const selection = tracksInView(traffic, settings, LIVE_CLOCK, now);
    const update = planner.step({ now, commit: now + COMMIT_DELAY_S, interval: STEP_S, clock: LIVE_CLOCK, selection });
    return { ms: performance.now() - start, update };
  };
}

/** With several `copies` of the scene, each has its own tracker and planner, and they take turns. */
function plan(scene: Scene, { copies = 1, each }: { copies?: number; each?: (update: Update) => void } = {}) {
  const steppers = Array.from({ length: copies }, () => stepperOf(scene));
  const times: number[] = [];
  for (let elapsed = 0; elapsed < scene.duration; elapsed += STEP_S)
    for (const step of steppers) {
      const { ms, update } = step();
      times.push(ms);
      if (elapsed >= SETTLE_S) each?.(update);
    }
  return { first: times[0], steps: times.slice(SETTLE_S * copies), kept: steppers };
}

async function framesOf({ reports, settings, from, duration }: Scene, fps: number, keep = true) {
  const frames = [];
  for await (const frame of labelFrames(new MemoryHistory(reports), { settings, from, duration, fps, causal: true })) {
    const printed = publicFrame(frame, frame.time, settings);
    if (keep) frames.push(printed);
  }
  return frames;
}

/** Airliners on straight courses, spread evenly over a view, each reporting every five seconds. */
function evenTraffic(count: number, width: number, height: number, mode: Settings['mode']): Scene {
  const random = seededRandom(count);
  const view = { lon: 0, lat: 0, zoom: 5, bearing: 0, width, height };
  const viewport = new Viewport(view);
  const [from, duration, pxPerSecond] = [1e9, 80, 0.13];
  const reports: Report[] = [];
  for (let i = 0; i < count; i++) {
    const [x, y, course] = [width * random(), height * random(), 2 * Math.PI * random()];
    for (let t = 5 * random() - 20; t < duration; t += 5) {
      const [lon, lat] = toLonLat(
        ...viewport.toWorld(x + t * pxPerSecond * Math.cos(course), y + t * pxPerSecond * Math.sin(course)),
      );
      reports.push({ id: `t${i}`, kind: 'aircraft', time: from + t, lon, lat });
    }
  }
  const settings = { ...DEFAULT_SETTINGS, view, mode, labelSize: { w: 64, h: 28 } };
  return { name: `${count} targets`, reports: reports.sort((a, b) => a.time - b.time), settings, from, duration };
}

const inMode = (scene: Scene, mode: Settings['mode']) => ({ ...scene, settings: { ...scene.settings, mode } });

async function againstVega(europe: Scene) {
  const frames = await framesOf({ ...europe, duration: 300 }, 1);
  const vega = await time(() => frames.forEach((frame) => vegaLabels(frame, europe.settings.view)));
  const frameMs = vega.median / frames.length;
  note(
    `${europe.name}, ms for one frame of vega-label`,
    spreadOf([vega.min, vega.median, vega.max].map((ms) => ms / frames.length)),
  );
  for (const [mode, scene, atMost] of [
    ['declutter', europe, 6],
    ['roomy', withFreedom(europe), 8],
    ['all', inMode(europe, 'all'), 6],
  ] as const) {
    const runs = [1, 2, 3].map(() => plan(scene));
    note(`${mode}: mean ms a step`, spreadOf(runs.map(({ steps }) => mean(steps))));
    note(`${mode}: ms of the 99th percentile step`, spreadOf(runs.map(({ steps }) => quantile(steps, 0.99))));
    bar(`${mode}: a step, in frames of vega-label`, spreadOf(runs.map(({ steps }) => mean(steps) / frameMs)), {
      atMost,
    });
    const firsts = Array.from({ length: 7 }, () => plan({ ...scene, duration: 1 }).first);
    bar(`${mode}: ms for the first plan of a new view`, spreadOf(firsts), { atMost: 100 });
  }
  const whole = await time(async () => framesOf(await loadScene('europe'), 4, false), 3);
  const perSecond = [whole.min, whole.median, whole.max].map((ms) => ms / europe.duration / frameMs);
  bar('all of label for a second, from the file to 4 frames, in frames of vega-label', spreadOf(perSecond), {
    atMost: 12,
  });
}

function growth(name: string, prepare: (scene: Scene) => Scene) {
  const measure = (scene: Scene) => {
    const runs = [1, 2, 3].map(() => mean(plan(scene).steps));
    const before = heapMb();
    const { kept } = plan(scene);
    const mb = heapMb() - before;
    note(`${scene.name}, ms a step`, spreadOf(runs));
    note(`${scene.name}, MB for tracker and planner`, mb);
    return { ms: quantile(runs, 0.5), mb, kept: kept.length };
  };
  console.log(`     ${name}`);
  const scenes = [1, 10].map((n) =>
    prepare(evenTraffic(650 * n, 1920 * Math.sqrt(n), 1080 * Math.sqrt(n), 'declutter')),
  );
  const [few, many] = scenes.map(measure);
  bar('ten times the targets at the same density, times the time', many.ms / few.ms, { atMost: 13 });
  bar('ten times the targets at the same density, times the memory', many.mb / few.mb, { atMost: 13 });
  // Ten small views fill the processor's cache as the large one does, which sets the work apart from the cache.
  const inTurn = spreadOf([1, 2, 3].map(() => mean(plan(scenes[0], { copies: 10 }).steps)));
  note(`${scenes[0].name}, ten such views in turn, ms a step`, inTurn);
  note('ten times the targets, times the time of one of those', many.ms / inTurn.median);
}

function crowd() {
  const roomy = plan(withFreedom(evenTraffic(10_000, 1920, 1080, 'declutter')));
  bar('10,000 targets in one view, roomy: ms a step', spreadOf(roomy.steps), { atMost: 100 });
  for (const [mode, symbols] of [
    ['declutter', 'avoid'],
    ['declutter', 'cover'],
    ['all', 'cover'],
  ] as const) {
    const scene = evenTraffic(10_000, 1920, 1080, mode);
    const { steps } = plan({ ...scene, settings: { ...scene.settings, symbols } });
    bar(`10,000 targets in one view, ${mode}, symbols ${symbols}: ms a step`, spreadOf(steps), { atMost: 100 });
  }
}

async function wireBytes(baltic: Scene) {
  let bytes = 0;
  plan(baltic, { each: (update) => (bytes += encodeServerMessage({ update }).length) });
  const targetSeconds = (await framesOf(baltic, 1))
    .slice(SETTLE_S)
    .reduce((sum, { targets }) => sum + targets.length, 0);
  bar(`${baltic.name}, wire bytes for each visible target and second`, bytes / targetSeconds, { atMost: 12 });
}

/** Both sides have the profile's filter and own fields, so only its labels differ. Their steps take turns. */
async function withEnRouteProfile() {
  const { profile } = await readProfile(inRoot('examples/en-route/profile.json'));
  const [from, duration] = [Date.UTC(2026, 0, 1, 12) / 1000, 300];
  for (const [aircraft, zoom] of [
    [210, 6],
    [750, 5],
  ]) {
    const reports = createSimulator({ seed: 1, aircraft })
      .reports(from - 60, from + duration)
      .map((report) => (/[0-2]$/.test(report.id) ? { ...report, own: { cleared: 300, vector: 90 } } : report));
    const view = { lon: 0, lat: 0, bearing: 0, ...openingViewOf(profile), zoom, width: 1920, height: 1080 };
    const settings = withProfile({ ...DEFAULT_SETTINGS, ...ROOMY_LABELS, view }, profile);
    const scene = { name: `${aircraft} simulated aircraft at zoom ${zoom}`, reports, settings, from, duration };
    const ratios = Array.from({ length: 7 }, () => {
      const steppers = [scene, { ...scene, settings: { ...settings, style: DEFAULT_SETTINGS.style } }].map(stepperOf);
      const totals = [0, 0];
      for (let elapsed = 0; elapsed < duration; elapsed += STEP_S)
        for (const side of elapsed % 2 ? [0, 1] : [1, 0]) {
          const { ms } = steppers[side]();
          if (elapsed >= SETTLE_S) totals[side] += ms;
        }
      return totals[0] / totals[1];
    });
    bar(`${scene.name}: a step with the en-route profile, times one without`, spreadOf(ratios), { atMost: 1.2 });
  }
}

await againstVega(await loadScene('europe'));
growth('whole labels within 12 px', (scene) => scene);
growth('roomy', withFreedom);
crowd();
await wireBytes(await loadScene('baltic'));
await withEnRouteProfile();
