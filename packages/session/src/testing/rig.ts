import {
  DEFAULT_SETTINGS,
  LIVE_CLOCK,
  LiveTraffic,
  overlap,
  ReplayTraffic,
  sampleFrame,
  SYMBOL_PX,
  toLonLat,
  Viewport,
} from '@datablock/core';
import { followedView, Plan } from '@datablock/proto';
import { areTangled, reachOf } from '../../../../bench/kit/crossings.ts';
import { Planner } from '../planner/planner.ts';
import { StepLoop } from '../planner/step-loop.ts';

export const T0 = 1_700_000_000;
export const VIEW = { lon: 8, lat: 50, zoom: 7, bearing: 0, width: 800, height: 600 };

/** Reports of a target that is at pixel `at(seconds)` of the view, or unheard where that gives nothing. */
export function reportsAlong(id, at, { view = VIEW, from = -30, to = 300, every = 2, ...fields } = {}) {
  const viewport = new Viewport(view);
  const reports = [];
  for (let t = from; t <= to; t += every) {
    const pixel = at(t);
    if (!pixel) continue;
    const [lon, lat] = toLonLat(...viewport.toWorld(pixel[0], pixel[1]));
    reports.push({ id, time: T0 + t, lon, lat, kind: 'aircraft', ...fields });
  }
  return reports;
}

export const straight =
  (x, y, vx = 0, vy = 0) =>
  (t) => [x + vx * t, y + vy * t];

/** Tracker, planner and a viewer's plan, stepped by hand. Times are seconds from T0. */
export class Rig {
  planner = new Planner();
  loop = new StepLoop(this.planner, { surroundings: true });
  plan = new Plan();
  updates = [];
  now = 0;

  constructor(reports, settings = {}, { causal = true, deliver = undefined } = {}) {
    this.waiting = reports.toSorted((a, b) => a.time - b.time);
    this.traffic = causal ? new LiveTraffic() : new ReplayTraffic({ causal });
    this.deliver = deliver ?? ((update) => this.plan.receive(update));
    this.settings = { ...DEFAULT_SETTINGS, view: VIEW, labelSize: { w: 60, h: 24 }, ...settings };
    this.loop.configure(this.settings);
  }

  step(times) {
    const time = times.now;
    const until = this.traffic.wantedUntil?.(time, 1) ?? time;
    const count = this.waiting.findIndex((report) => report.time > until);
    this.traffic.add(this.waiting.splice(0, count < 0 ? Infinity : count), time);
    if (this.traffic instanceof ReplayTraffic) this.traffic.advance(time);
    else this.traffic.expire(time);
    this.#send(this.loop.plan(times, this.traffic, LIVE_CLOCK), time);
  }

  #send(update, time) {
    this.now = time - T0;
    this.updates.push(update);
    this.deliver(update);
  }

  /** What a viewer does is answered at once. */
  change(settings, now = this.now + 0.1) {
    this.loop.configure((this.settings = { ...this.settings, ...settings }));
    const update = this.planner.answerPan(T0 + now);
    if (update) this.#send(update, T0 + now);
    else this.step(this.loop.begin(T0 + now, 'reply'));
    return this.frame(now);
  }

  runTo(now) {
    if (this.updates.length === 0) this.step(this.loop.begin(T0, 'reply'));
    for (const times of this.loop.stepsUntil(T0 + now)) this.step(times);
  }

  frame(now, plan = this.plan) {
    this.runTo(now);
    const time = plan.advance(T0 + now);
    const frame = sampleFrame(plan, time, followedView(plan, time, this.settings.view));
    const targets = frame.targets.map(({ target, ...drawn }) => ({ id: target.identity.id, ...drawn }));
    return { ...frame, targets, get: (id) => targets.find((target) => target.id === id) };
  }

  frames(from, to, fps = 4) {
    return Array.from({ length: (to - from) * fps }, (_, i) => this.frame(from + i / fps));
  }
}

export const offsetOf = ({ x, y, label }) => label && [Math.round(label.left - x), Math.round(label.top - y)];

/** Every broken promise of declutter mode in a frame, in words. */
export function faultsOf({ targets }, { symbols, maxLabels = Infinity, pins }) {
  const shown = targets.filter(({ label }) => label);
  const faults = shown.length > maxLabels ? [`${shown.length} labels`] : [];
  for (const b of targets) {
    const symbol = { left: b.x - SYMBOL_PX / 2, top: b.y - SYMBOL_PX / 2, w: SYMBOL_PX, h: SYMBOL_PX };
    for (const a of shown) {
      if (a !== b && b.label && overlap(a.label, b.label)) faults.push(`${a.id} overlaps ${b.id}`);
      // A frame's leaders are kept apart only where labels keep off symbols, or where both are long.
      const [first, second] = [a, b].map(({ x, y, label }) => label && { x, y, box: label });
      const haveLeaders =
        second && (symbols === 'avoid' || [first, second].every((one) => Math.hypot(...reachOf(one)) > 13));
      if (a !== b && haveLeaders && areTangled(first, second, -0.01)) faults.push(`${a.id} is tangled with ${b.id}`);
      if (!overlap(a.label, symbol)) continue;
      const mayCover = symbols === 'cover' || pins.some(({ id }) => id === a.id);
      if (a === b || !mayCover) faults.push(`${a.id} covers ${b.id}`);
    }
  }
  return faults;
}

/** How often labels appear, vanish or start to move. */
export function changesIn(frames) {
  const last = new Map();
  let changes = 0;
  for (const { targets } of frames)
    for (const target of targets) {
      const [offset, before] = [String(offsetOf(target)), last.get(target.id)];
      const changed = before !== undefined && before.offset !== offset;
      if (changed && !before.changed) changes++;
      last.set(target.id, { offset, changed });
    }
  return changes;
}
