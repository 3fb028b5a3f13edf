import { describe, expect, test } from 'vitest';
import { destination, rangeAndBearing, toLonLat } from '../geometry/mercator.ts';
import { seededRandom } from '../random.ts';
import { LiveTraffic } from './live-traffic.ts';
import { positionAt } from './prediction.ts';
import { ReplayTraffic } from './replay-traffic.ts';
import { emergencyOf } from './track.ts';
import { DEFAULT_EXPIRY, MAX_OLD_TARGETS } from './tuning.ts';

const HOME = [-3, 55];
const times = (from, to, every) =>
  Array.from({ length: Math.floor((to - from) / every) + 1 }, (_, i) => from + i * every);
/** Places are metres east and north of home. */
const placeOf = (east, north = 0) => destination(destination(HOME, 0, north), 90, east);
function fix(time, east, more = {}) {
  const [lon, lat] = placeOf(east, more.north);
  return { id: 'a', kind: 'vehicle', time, lon, lat, ...more };
}
function gaussian(seed) {
  const random = seededRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Reports are heard when they arrive, and the result has what is drawn at each of the times. */
function watch(reports, at, traffic = new LiveTraffic()) {
  const arrival = (report) => report.arrives ?? report.time;
  const waiting = reports.toSorted((a, b) => arrival(a) - arrival(b));
  return at.map((time) => {
    while (waiting.length > 0 && arrival(waiting[0]) <= time) traffic.add([waiting.shift()], time);
    traffic.expire(time);
    return drawn(traffic, time);
  });
}

function drawn(traffic, time) {
  const track = traffic.track('a');
  if (!track) return undefined;
  const { range, bearing } = rangeAndBearing(HOME, toLonLat(...positionAt(track, time)));
  const [east, north] = [Math.sin, Math.cos].map((part) => range * part((bearing * Math.PI) / 180));
  return { time, east, north, range, track };
}

function replayed(reports, at) {
  const [replay, waiting] = [new ReplayTraffic({ causal: false }), [...reports]];
  return at.map((time) => {
    while (waiting[0]?.time <= replay.wantedUntil(time, 1)) replay.add([waiting.shift()]);
    replay.finish(replay.wantedUntil(time, 1));
    replay.advance(time);
    return drawn(replay, time);
  });
}

const share = (list, passes) => list.filter(passes).length / list.length;
const steps = (frames) =>
  frames.slice(1).map((frame, i) => Math.hypot(frame.east - frames[i].east, frame.north - frames[i].north));

describe('jitter', () => {
  test.each([
    [1, 3, {}],
    [5, 10, {}],
    [30, 20, {}],
    [10, 15, { speed: 0 }],
    [10, 8, { speed: 0.7, course: 40 }],
    [10, 10, { kind: 'vessel' }],
  ])(
    'a target that has parked stands still, with a fix every %i s that is off by %i m, and %j',
    (every, sigma, more) => {
      for (const seed of [1, 2, 3]) {
        const noise = gaussian(seed);
        const reports = times(0, 300 * every, every).map((time, i) =>
          i < 10
            ? fix(time, 8 * every * (i - 10), { kind: more.kind ?? 'vehicle' })
            : fix(time, sigma * noise(), { north: sigma * noise(), ...more }),
        );
        const frames = watch(reports, times(30 * every, 300 * every, every / 2));
        expect(share(steps(frames), (step) => step < 0.01)).toBeGreaterThan(0.9);
        expect(share(frames, ({ range }) => range < 1.5 * sigma)).toBeGreaterThan(0.95);
      }
    },
  );

  test.each([
    [1, 1],
    [5, 3],
  ])('a walker is not taken for jitter, with a fix every %i s that is off by %i m', (every, sigma) => {
    const noise = gaussian(4);
    const reports = times(0, 600, every).map((time) =>
      fix(time, 1.3 * time + sigma * noise(), { north: sigma * noise() }),
    );
    const frames = watch(reports, times(30, 600, 1));
    expect(share(frames, ({ track }) => track.motion.speed > 0)).toBeGreaterThan(0.95);
    expect(Math.max(...frames.map(({ time, east }) => Math.abs(east - 1.3 * time)))).toBeLessThan(20);
  });

  test('a target that drives off is followed from its first fix', () => {
    const eastAt = (time) => 12 * Math.max(time - 300, 0);
    const at = times(0, 400, 10);
    for (const { time, east } of watch(
      at.map((time) => fix(time, eastAt(time))),
      at,
    ))
      expect(Math.abs(east - eastAt(time))).toBeLessThan(5);
  });
});

describe('outliers', () => {
  test.each([
    [60, 8000, [5]],
    [60, 300, [5]],
    [10, 60, [20]],
    [5, 2500, [8, 9]],
    [30, 1000, [6, 12]],
    [3600, 5000, [3]],
  ])(
    'parked with a fix every %i s, a target is never beyond one %i m off, at %j, and comes back',
    (every, metres, wrong) => {
      const reports = times(0, 30, 1).map((i) => fix(i * every, wrong.includes(i) ? metres : 2 * (i % 2)));
      const traffic = new LiveTraffic();
      for (const { time, range } of watch(reports, times(every, 30 * every, every / 4), traffic))
        expect(range, `at ${time}`).toBeLessThan(wrong.includes(Math.floor(time / every)) ? metres + 1 : 5);
      if (every > 60) return;
      expect(Math.max(...traffic.trail('a').lons)).toBeLessThan(placeOf(5)[0]);
      expect(Math.max(...replayed(reports, times(0, 30 * every, every / 4)).map(({ range }) => range))).toBeLessThan(5);
    },
  );

  test('a moving target is back on its way at the fix after an outlier', () => {
    const reports = times(0, 200, 10).map((time) => fix(time, 15 * time, { north: time === 100 ? 1500 : 0 }));
    for (const { time, east, north } of watch(reports, times(80, 200, 1))) {
      expect(north).toBeLessThan(1501);
      if (time >= 110) expect(Math.hypot(east - 15 * time, north)).toBeLessThan(25);
    }
  });

  test('fixes that jump about, as when a user tries the server by hand, are each shown', () => {
    const easts = [0, 1000, 2500, 1800, 4000];
    const frames = watch(
      easts.map((east, time) => fix(time, east)),
      times(0, 4, 1),
    );
    expect(frames.map(({ east }) => east)).toEqual(easts.map((east) => expect.closeTo(east, -1)));
  });
});

describe('coarse positions', () => {
  test('do not displace a recent exact one, and are followed once there is none', () => {
    const exact = times(0, 100, 10).map((time) => fix(time, 5 * time, { kind: 'vessel', speed: 5, course: 90 }));
    const coarse = times(5, 605, 60).map((time) => fix(time, 5 * time, { kind: 'vessel', north: 150, accuracy: 185 }));
    const frames = watch([...exact, ...coarse], times(0, 605, 5));
    expect(frames.filter(({ time, north }) => time <= 300 && Math.abs(north) > 5)).toEqual([]);
    expect(frames.at(-1).north).toBeCloseTo(150, -1);
  });

  test('leave a parked phone where it is for as long as it may still be there', () => {
    const cell = (time, east) => fix(time, east, { accuracy: 1500 });
    const reports = [fix(0, 0, { speed: 0, accuracy: 10 }), cell(20, 900), cell(7200, -1200), cell(9000, 20_000)];
    expect(watch(reports, [20, 7200, 9000]).map(({ range }) => Math.round(range / 100))).toEqual([0, 0, 200]);
  });
});

describe('two senders with one id', () => {
  test.each([
    ['vessel', 10, 10, 1500, true],
    ['vessel', 10, 10, 1500, false],
    ['vessel', 30, 4, 800, false],
    ['vehicle', 60, 60, 1000, false],
    ['aircraft', 2, 2, 2500, false],
  ])('of kind %s, every %i and %i s and %i m apart, make no phantom (named: %s)', (kind, one, other, apart, named) => {
    const end = 40 * Math.max(one, other);
    const reports = [
      ...times(0, end, one).map((time) => fix(time, time, { kind, name: named ? 'ONE' : undefined })),
      ...times(other / 2, end, other).map((time) =>
        fix(time, 0, { kind, north: apart, name: named ? 'OTHER' : undefined }),
      ),
    ];
    const frames = watch(reports, times(named ? 0 : end / 8, end, 1));
    const isOne = ({ time, east, north }) => Math.hypot(east - time, north) < 60;
    const isOther = ({ east, north }) => Math.hypot(east, north - apart) < 60;
    expect(Math.max(share(frames, isOne), share(frames, isOther))).toBe(1);
    if (named) expect(share(frames, ({ track }) => track.identity.name === 'ONE')).toBe(1);
  });
});

describe('two feeds', () => {
  const feed = (source, from, to, every, { late = 0, states = true, reports = true } = {}) =>
    times(from, to, every).map((time) =>
      fix(states ? time : time + late, 230 * time, {
        ...{ kind: 'aircraft', source, arrives: time + late, altitude: 10 * time },
        ...(reports && { speed: 230, course: 90 }),
      }),
    );

  test.each([
    ['states its times', feed('x', 0, 120, 1), feed('y', 0.4, 120, 1, { late: 4 })],
    ['states none', feed('x', 0, 120, 1), feed('y', 0.4, 120, 1, { late: 4, states: false })],
    ['is only a little late', feed('x', 0, 120, 1), feed('y', 0.3, 120, 1, { late: 0.8, states: false })],
    [
      'has no velocities',
      feed('x', 0, 120, 1, { reports: false }),
      feed('y', 0, 120, 1, { late: 4.5, states: false, reports: false }),
    ],
    ['reports more often', feed('x', 0, 120, 10), feed('y', 0, 120, 0.5, { late: 4, states: false })],
    ['was there first', feed('x', 9, 120, 1), feed('y', 0, 120, 1, { late: 4, states: false })],
    ['outlasts the other', feed('x', 0, 30, 1), feed('y', 0, 120, 1, { late: 6, states: false })],
    ['comes by the same route', feed('x', 0, 120, 1), feed('x', 0.5, 120, 1, { late: 4, states: false })],
  ])('never step back, and follow the fresher one, if the late one %s', (_, fresh, late) => {
    const frames = watch([...fresh, ...late], times(5, 120, 0.25));
    for (const [i, { time, east, track }] of frames.entries()) {
      if (i > 0) expect(east, `at ${time}`).toBeGreaterThan(frames[i - 1].east);
      if (time < 10) continue;
      expect(Math.abs(east - 230 * time), `at ${time}`).toBeLessThan(30);
      expect(track.motion.altitude).toBeGreaterThanOrEqual(frames[i - 1].track.motion.altitude);
      expect(track.coastsAt).toBeGreaterThan(time);
    }
  });

  test('an emergency that only a late feed has stated ends when that feed stops stating it', () => {
    const traffic = new LiveTraffic();
    const emergencies = [undefined, 'general', 'general', undefined].map((emergency, i) => {
      const fix = { id: 'a', kind: 'aircraft', lat: 50, lon: 10, time: 1000 + 10 * i };
      traffic.add([fix, { ...fix, time: fix.time - 4, source: 'late', snapshot: true, emergency }], fix.time);
      return traffic.track('a').identity.emergency;
    });
    expect(emergencies).toEqual([undefined, 'general', 'general', 'none']);
  });

  test('an emergency ends when the snapshots that stated it stop, and not by the silence of another feed', () => {
    const entry = (time, source, more = {}) => fix(time, 0, { kind: 'aircraft', source, snapshot: true, ...more });
    const reports = [
      entry(0, 'x', { emergency: 'general', squawk: '7700' }),
      entry(1, 'y'),
      entry(2, 'x', { snapshot: undefined }),
      entry(3, 'x', { squawk: '7700' }),
      entry(4, 'x'),
    ];
    const emergencies = watch(reports, times(0, 4, 1)).map(({ track }) => emergencyOf(track.identity));
    expect(emergencies).toEqual(['general', 'general', 'general', 'general', undefined]);
  });
});

describe('what has stopped', () => {
  const drive = (more = {}) => times(0, 60, 20).map((time) => fix(time, 10 * time - 600, more));
  const lastSeen = (reports, traffic?) => {
    const at = times(100, 200_000, 100);
    return at[watch(reports, at, traffic).findLastIndex(Boolean)];
  };

  test.each([
    ['a vehicle that reports no speed', [...drive(), fix(80, 0, { speed: 0 })], 86_400],
    ['a vehicle whose fixes stand', [...drive(), fix(80, 1), fix(95, -1)], 86_400],
    ['a vehicle that is lost on the road', drive(), 300],
    ['a vehicle that then sends a heartbeat', [...drive(), { id: 'a', time: 290 }], 86_600],
    ['a vehicle that reports hourly from one place', [fix(0, 0), fix(3600, 20)], 90_000],
    ['a vehicle that has driven on', [fix(0, 0, { speed: 0 }), fix(5000, 100, { speed: 9 })], 5600],
    ['a vehicle of a feed that lists it no more', [fix(0, 0, { speed: 0, snapshot: true })], 300],
    ['a moored vessel', [fix(0, 0, { kind: 'vessel', speed: 0 })], 600],
    ['an aircraft that is heard without a fix', [fix(50, 0, { kind: 'aircraft' }), { id: 'a', time: 110 }], 100],
  ])('%s is shown for as long as it may be there', (_, reports, time) => expect(lastSeen(reports)).toBe(time));

  test('the times can be set for each kind', () => {
    const expiry = { ...DEFAULT_EXPIRY, vessel: { moving: 200, standing: 7200 } };
    const seen = (speed) => lastSeen([fix(0, 0, { kind: 'vessel', speed })], new LiveTraffic(expiry));
    expect([seen(0), seen(5)]).toEqual([7200, 200]);
  });

  test('a replay shows it waiting, as old, and then leaving for its next fix', () => {
    const reports = [
      ...drive(),
      fix(80, 0, { speed: 0 }),
      fix(9000, 500, { speed: 10 }),
      fix(9020, 700, { speed: 10 }),
    ];
    const frames = replayed(reports, times(80, 9020, 20));
    expect(frames.filter(({ time, range }) => time < 8940 && range > 15)).toEqual([]);
    expect(frames.find(({ time }) => time === 8900).track).toMatchObject({ oldAt: 380, motion: { speed: 0 } });
    expect(Math.max(...steps(frames))).toBeLessThan(210);
    expect(frames.at(-1).east).toBeCloseTo(700, -1);
  });

  test('the oldest make way when there are too many', () => {
    const traffic = new LiveTraffic();
    traffic.add(
      times(1, MAX_OLD_TARGETS + 50, 1).map((time) => ({ ...fix(time, 0), id: `${time}`, speed: 0 })),
      30_000,
    );
    traffic.expire(30_000);
    expect([traffic.size, traffic.trail('50'), traffic.track('51')?.time]).toEqual([MAX_OLD_TARGETS, undefined, 51]);
  });
});

test.each([
  ['oldest first', (fixes) => fixes],
  ['newest first', (fixes) => fixes.toReversed()],
  ['shuffled', (fixes) => fixes.map((_, i) => fixes[(i * 17 + 5) % fixes.length])],
])('an upload of half an hour, %s, fills the trail', (_, ordered) => {
  const fixes = times(0, 1800, 30).map((time) => fix(time, 10 * time));
  const uploaded = ordered(fixes).map((report, i) => ({ ...report, arrives: 1801 + i }));
  const traffic = new LiveTraffic();
  const { track } = watch(uploaded, times(1801, 1870, 1), traffic).at(-1);
  expect(track.time).toBe(1800);
  expect(traffic.trail('a').times).toEqual(fixes.map(({ time }) => time));
  expect(traffic.trail('a').gaps).toEqual([]);
});
