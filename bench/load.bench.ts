// This benchmark puts the built server under four loads, with real sockets on loopback. LOADS=1,3 picks some.
import { type Report, seededRandom, type View } from '@datablock/core';
import { now } from '../apps/server/src/clock.ts';
import { bar, mean, note, quantile, spreadOf } from './kit/measure.ts';
import { loadScene } from './kit/scenes.ts';
import { LoadedServer, type MetricsSample, ratio, sleepUntil } from './load/server.ts';
import { LoadViewer } from './load/viewer.ts';

const SECONDS = 15;
/** Viewers arrive, and the code is compiled, before the measuring starts. */
const WARM_UP_S = 10;
const FLEET = { targets: 100_000, reportsASecond: 20_000 };
/** The churn load sends as many reports a second as the fleet does. */
const CHURN = { ids: 1_000_000, seconds: 50 };
/** An aircraft is dropped after 70 s of silence, so one whose only report is this old lasts a second or two. */
const NEARLY_EXPIRED_S = 69;

const random = seededRandom(8);
const viewAt = (lon: number, lat: number, zoom: number): View => ({
  lon,
  lat,
  zoom,
  bearing: 0,
  width: 1920,
  height: 1080,
});
const WORLD = viewAt(0, 0, 1.5);
const europe = await loadScene('europe');

/** The scene's first minute is pushed at once, and the rest is returned as if it were live. */
async function playEurope(server: LoadedServer) {
  const shift = now() - europe.from - 60;
  const reportsOf = (from: number, to: number) =>
    europe.reports
      .filter(({ time, lat }) => time + shift > from && time + shift <= to && lat !== undefined)
      .map((report) => ({ ...report, time: report.time + shift }));
  for (let age = 60; age > 0; age -= 10) await server.push(reportsOf(now() - age, now() - age + 10));
  return reportsOf;
}

/** The aircraft fly east or west at 220 m/s, are spread evenly over the world, and report in rotation. */
function fleet() {
  const start = now();
  const aircraft = Array.from({ length: FLEET.targets }, () => ({
    lon: 358 * random() - 179,
    lat: 120 * random() - 60,
  }));
  let turn = 0;
  return (from: number, to: number): Report[] =>
    Array.from({ length: Math.round((to - from) * FLEET.reportsASecond) }, () => {
      const i = turn++ % FLEET.targets;
      const { lon, lat } = aircraft[i];
      const east = ((i % 2 ? 220 : -220) * (to - start)) / (111_320 * Math.cos((lat * Math.PI) / 180));
      const motion = { altitude: 6000 + (i % 20) * 305, speed: 220, course: i % 2 ? 90 : 270 };
      return { id: `f${i}`, name: `FLT${i}`, kind: 'aircraft', time: to, lat, lon: lon + east, ...motion };
    });
}

/** The viewers come one after another, in the first half of the warm-up. */
function arrive(server: LoadedServer, views: View[]): Promise<LoadViewer[]> {
  const start = now();
  return Promise.all(
    views.map((view, i) =>
      sleepUntil(start + ((i / views.length) * WARM_UP_S) / 2).then(() => new LoadViewer(server.url, view).open()),
    ),
  );
}

const watch = (server: LoadedServer, seconds = SECONDS) =>
  sleepUntil(now() + WARM_UP_S).then(() => server.watch(seconds));
const column = (samples: MetricsSample[], name: string) => samples.map((sample) => sample[name]);
const stepMs = (samples: MetricsSample[]) => 1000 * ratio(samples, 'step_seconds_sum', 'step_seconds_count');

function tellTiming(viewers: LoadViewer[], samples: MetricsSample[]): void {
  const [from, to] = [samples[0].time, samples[samples.length - 1].time];
  const measured = viewers.map(({ arrivals }) => arrivals.filter(({ time }) => time > from && time <= to));
  for (const [name, isAnswer] of [
    ['regular updates before their commit time', false],
    ['answers within 0.5 s of the pan', true],
  ] as const) {
    const spares = measured.flat().flatMap((arrival) => (arrival.isAnswer === isAnswer ? [arrival.spare] : []));
    if (isAnswer && spares.length === 0) continue;
    bar(`${name}, % of ${spares.length}`, 100 * mean(spares.map((spare) => Number(spare > 0))), { atLeast: 99 });
    note('ms to spare at the 99th percentile', 1000 * quantile(spares, 0.01));
  }
  // Being in time counts for nothing if it comes of planning less often, or of turning viewers away.
  const fewest = Math.min(...measured.map(({ length }) => length));
  bar('updates a second, to the viewer with the fewest', fewest / (to - from), { atLeast: 0.9 });
}

function tellCosts(samples: MetricsSample[]): void {
  note('server CPU, in cores', ratio(samples, 'process_cpu_seconds_total'));
  note('share of time at work, main thread', spreadOf(column(samples, 'thread_busy_ratio{thread="main"}')));
  note('most seconds between steps', Math.max(...column(samples, 'step_interval_seconds')));
  note('steps a second', ratio(samples, 'step_seconds_count'));
  note('ms a step', stepMs(samples));
  note('kB a second to all viewers', ratio(samples, 'sent_bytes_total') / 1000);
  note('MB resident', spreadOf(column(samples, 'mb')));
}

async function panning(server: LoadedServer) {
  console.log(`100 viewers, each panning its own view of ${europe.name}`);
  const reportsOf = await playEurope(server);
  const { lon, lat, zoom } = europe.settings.view;
  const views = Array.from({ length: 100 }, () => viewAt(lon + 4 * random() - 2, lat + 2 * random() - 1, zoom));
  const until = now() + WARM_UP_S + SECONDS;
  const [feeding, watching] = [server.feed(WARM_UP_S + SECONDS, reportsOf), watch(server)];
  const viewers = await arrive(server, views);
  const [samples] = await Promise.all([watching, feeding, ...viewers.map((viewer) => viewer.pan(until, random))]);
  tellTiming(viewers, samples);
  tellCosts(samples);
}

async function underFleet(server: LoadedServer, views: View[]) {
  const reportsOf = fleet();
  await server.feed(FLEET.targets / FLEET.reportsASecond, reportsOf);
  const [viewers, samples, behind] = await Promise.all([
    arrive(server, views),
    watch(server),
    server.feed(WARM_UP_S + SECONDS, reportsOf),
  ]);
  const last = await server.sample();
  bar('targets', last.targets, { atLeast: FLEET.targets });
  bar(`reports dropped, of ${server.sent}`, server.sent - Math.min(server.accepted, last.reports_total), { atMost: 0 });
  bar('seconds by which the feed fell behind', behind, { atMost: 1 });
  bar('most MB resident', Math.max(...column(samples, 'mb')), { atMost: 1024 });
  tellCosts(samples);
  return { viewers, samples };
}

async function regions(server: LoadedServer) {
  console.log('100,000 simulated targets, 20,000 reports a second, 10 viewers on regions');
  const views = Array.from({ length: 10 }, (_, i) => viewAt(34 * i - 153, 80 * random() - 40, 5));
  const { viewers, samples } = await underFleet(server, views);
  tellTiming(viewers, samples);
}

async function wholeWorld(server: LoadedServer) {
  console.log('One viewer of the whole world, with 100,000 simulated targets');
  const { viewers, samples } = await underFleet(server, [WORLD]);
  bar('most ms to answer a request', Math.max(...column(samples, 'answerMs')), { atMost: 500 });
  bar('targets that the viewer is told are left out', viewers[0].omitted, { atLeast: 1 });
  bar('updates a second', ratio(samples, 'step_seconds_count'), { atLeast: 0.5 });
}

async function churn(server: LoadedServer) {
  console.log(`A million short-lived ids and a viewer that never reads, beside 10 viewers of ${europe.name}`);
  const steady = await playEurope(server);
  const deaf = await new LoadViewer(server.url, WORLD).open();
  deaf.socket.pause();
  let ids = 0;
  const reportsOf = (from: number, to: number): Report[] => [
    ...steady(from, to),
    ...Array.from({ length: Math.ceil(((to - from) * CHURN.ids) / CHURN.seconds) }, () => {
      const place = { lon: 360 * random() - 180, lat: 120 * random() - 60 };
      return { id: `c${ids++}`, kind: 'aircraft' as const, time: now() - NEARLY_EXPIRED_S, ...place };
    }),
  ];
  const [viewers, samples] = await Promise.all([
    arrive(server, new Array<View>(10).fill(europe.settings.view)),
    watch(server, CHURN.seconds - WARM_UP_S),
    server.feed(CHURN.seconds, reportsOf),
  ]);
  deaf.socket.terminate();
  const third = Math.floor(samples.length / 3);
  const [middle, late] = [samples.slice(-2 * third, -third), samples.slice(-third)];
  bar('reports taken', server.accepted, { atLeast: CHURN.ids });
  note('targets at a time', spreadOf(column(samples, 'targets')));
  bar('memory in the last third, over the middle third', mean(column(late, 'mb')) / mean(column(middle, 'mb')), {
    atMost: 1.15,
  });
  bar('step time in the last third, over the middle third', stepMs(late) / stepMs(middle), { atMost: 1.5 });
  tellTiming(viewers, samples);
  tellCosts(samples);
}

const picked = process.env.LOADS?.split(',').map(Number);
for (const [i, load] of [panning, regions, wholeWorld, churn].entries()) {
  if (picked && !picked.includes(i + 1)) continue;
  const server = await LoadedServer.start();
  // A feed waits for its answers, so a server that hung would hold the benchmark for ever.
  const deadline = setTimeout(() => process.exit(1), 180_000);
  await load(server);
  clearTimeout(deadline);
  await server.stop();
}
