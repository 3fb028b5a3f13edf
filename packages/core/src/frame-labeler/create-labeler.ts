import { checkFinite, checkObject, malformed } from '../algorithms/solver/input.ts';
import { clamp } from '../geometry/mercator.ts';
import type { Size } from '../labeler/candidates.ts';
import { Label, URGENT_WEIGHT } from '../labeler/label.ts';
import { Labeler } from '../labeler/labeler.ts';
import { FADE_S, GLIDE_S } from '../labeler/placement.ts';
import type { Layout } from '../labeler/window.ts';
import { FrameCheck } from './frame-check.ts';
import { checkLayout, checkPoints } from './input.ts';
import { fitSimilarity, MotionEstimator, type Similarity, transformed } from './motion.ts';
import { FRAME_TUNING, REST, REVIEW_S, scheduleFor, SETTLE_S, STEP_GAP_S, VALID_STEPS } from './schedule.ts';
import type { FrameLabeler, FrameLabelerOptions, LabelPoint, PlacedLabel } from './types.ts';

export type { FrameLabeler, FrameLabelerOptions, LabelPoint, PlacedLabel };

/** Points this near to the screen are planned too, so that they enter it with their labels. */
const MARGIN_PX = 48;
/** Widths are planned in steps of this many pixels, so that labels share their candidates. */
const WIDTH_STEP_PX = 4;
/** A zoom or a turn calls for a new layout once it has moved points by this share of their distance apart. */
const RELAYOUT_SHARE = 0.1;
/** A longer pause between frames counts as this many seconds, which keeps times small enough to be exact. */
const MAX_ADVANCE_S = 3600;
/** A step back of more seconds than this is a seek. Shorter ones are taken for playing in reverse. */
const SEEK_S = 1.5;
const MIN_OPACITY = 0.05;

interface Target {
  id: LabelPoint['id'];
  point: LabelPoint;
  motion: MotionEstimator;
  /** The number of the last call that listed the point. */
  call: number;
  /** Only a point that was on or near the screen at the last step has a label. */
  label: Label | undefined;
  /** The label's fade-in began at `shownAt`, and its glide or fade-out at `placedAt`. */
  shownAt: number;
  placedAt: number;
}

/** Returns a labeler for points that the caller passes in for every frame. */
export const createLabeler = (options: FrameLabelerOptions): FrameLabeler => new SteppedLabeler(options);

/** Runs the labeler's steps within the caller's frames, on predicted paths, and checks each frame against the truth. */
class SteppedLabeler implements FrameLabeler {
  readonly #labeler = new Labeler(FRAME_TUNING);
  readonly #check = new FrameCheck();
  readonly #byId = new Map<LabelPoint['id'], Target>();
  #targets: Target[] = [];
  #layout: Layout;
  #calls = 0;
  #keys = 0;
  /** The caller's time may jump or run backwards. All other times are on the scale of `#now`, which only advances. */
  #seconds: number | undefined;
  #now = 0;
  #direction = 1;
  #steppedAt = -Infinity;
  #mayStepAt = -Infinity;
  #stepAt = -Infinity;
  #changedAt = -Infinity;
  #isAnimating = false;
  #viewChanged = { sinceFrame: false, sinceStep: false };
  #viewSinceLayout: Similarity = [1, 0];
  #isLayoutInvalid = true;

  constructor(options: FrameLabelerOptions) {
    this.#layout = checkLayout(options);
  }

  get nextFrameIn(): number {
    if (this.#isAnimating) return 0;
    return this.#now > this.#changedAt + SETTLE_S ? Infinity : Math.max(this.#stepAt - this.#now, 0);
  }

  viewChanged(): void {
    this.#viewChanged = { sinceFrame: true, sinceStep: true };
  }

  setOptions(options: Partial<FrameLabelerOptions>): void {
    const layout = checkLayout({ ...this.#layout, ...checkObject(options, 'options') });
    if (JSON.stringify(layout) === JSON.stringify(this.#layout)) return;
    [this.#layout, this.#isLayoutInvalid, this.#stepAt, this.#changedAt] = [layout, true, -Infinity, this.#now];
  }

  place(seconds: number, points: readonly LabelPoint[]): (PlacedLabel | null)[] {
    const elapsed = checkFinite(seconds, 'seconds') - (this.#seconds ?? seconds);
    this.#match(points);
    this.#seconds = seconds;
    if (elapsed < -SEEK_S) {
      this.viewChanged();
      this.#isLayoutInvalid = true;
    }
    if (elapsed !== 0) this.#direction = elapsed < 0 && elapsed >= -SEEK_S ? -1 : 1;
    const advance = Math.min(Math.abs(elapsed), MAX_ADVANCE_S);
    this.#now += advance;
    const hasNewcomers = this.#track(advance);

    const mayStep = elapsed === 0 || this.#now >= this.#mayStepAt;
    const isDue = this.#now >= this.#stepAt || (mayStep && hasNewcomers);
    if (isDue) this.#step();
    let boxes = this.#sample();
    const { mode, width, height } = this.#layout;
    if (mode === 'all') return boxes;
    let blocked = this.#check.blocked(points, boxes, width, height);
    // A step can move a label out of the way, where the check can only hide it.
    if (blocked.size > 0 && mayStep && !isDue) {
      this.#step();
      blocked = this.#check.blocked(points, (boxes = this.#sample()), width, height);
    }
    for (const i of blocked) {
      boxes[i] = null;
      this.#hide(this.#targets[i].label as Label);
    }
    return boxes;
  }

  /** Finds each point's target, and forgets the targets that have no point. A bad frame leaves the plan as it was. */
  #match(points: readonly LabelPoint[]): void {
    checkPoints(points);
    const call = ++this.#calls;
    const added = new Map<LabelPoint['id'], Target>();
    const targets = points.map((point, i) => {
      // Points mostly keep their order, which saves looking them up.
      const same = this.#targets[i] as Target | undefined;
      let target = same?.id === point.id ? same : (this.#byId.get(point.id) ?? added.get(point.id));
      if (target?.call === call) throw malformed(`points[${i}].id`, 'unique', point.id);
      if (!target) {
        const motion = new MotionEstimator(point, (i * 0.618) % 1);
        added.set(
          point.id,
          (target = { id: point.id, point, motion, call, label: undefined, shownAt: 0, placedAt: 0 }),
        );
      }
      target.point = point;
      target.call = call;
      return target;
    });
    if (added.size > 0 || targets.length !== this.#byId.size) {
      for (const [id, target] of this.#byId) if (target.call !== call) this.#byId.delete(id);
      for (const [id, target] of added) this.#byId.set(id, target);
      this.#changedAt = this.#now;
    }
    this.#targets = targets;
  }

  /** Updates each target's motion, and returns whether a point is on the screen that no step has seen. */
  #track(elapsed: number): boolean {
    const now = this.#now;
    if (this.#viewChanged.sinceFrame) {
      const planned = this.#targets.filter(({ label }) => label);
      const view = fitSimilarity(planned.map(({ motion, point }) => [motion, point]));
      for (const { motion, point } of this.#targets) motion.rebase(elapsed, point, view);
      this.#viewSinceLayout = transformed(view, ...this.#viewSinceLayout);
      this.#viewChanged.sinceFrame = false;
      this.#stepAt = Math.min(this.#stepAt, Math.max(this.#steppedAt + STEP_GAP_S.behind, this.#mayStepAt));
      this.#changedAt = now;
    }
    let hasNewcomers = false;
    for (const { motion, point, label } of this.#targets) {
      if (motion.update(now, point, this.#direction)) this.#changedAt = now;
      hasNewcomers ||= !label && this.#isWithin(point, 0);
    }
    if (hasNewcomers) this.#stepAt = Math.min(this.#stepAt, this.#mayStepAt);
    return hasNewcomers;
  }

  /** Whether the point is within this distance of the screen, and its label could fit there. */
  #isWithin(point: LabelPoint, margin: number): boolean {
    const { width, height } = this.#layout;
    const { x, y, short = point } = point;
    const fits = Math.min(point.w, short.w) <= width && Math.min(point.h, short.h) <= height;
    return fits && x >= -margin && y >= -margin && x <= width + margin && y <= height + margin;
  }

  #step(): void {
    const [now, layout] = [this.#now, this.#layout];
    const planned: Target[] = [];
    const speeds: number[] = [];
    let [topPriority, unseen] = [0, 0];
    for (const target of this.#targets) {
      if (!this.#isWithin(target.point, MARGIN_PX)) {
        target.label = undefined;
        continue;
      }
      const { vx, vy } = target.motion;
      planned.push(target);
      if (target.label?.isNew ?? true) unseen++;
      if (vx !== 0 || vy !== 0) speeds.push(Math.sqrt(vx * vx + vy * vy));
      topPriority = Math.max(topPriority, target.point.priority ?? 1);
    }
    const { tuning, pace, pause, interval } = scheduleFor(planned.length, unseen, speeds);
    this.#labeler.tune(tuning);
    const times = { commit: now, nextCommit: now + interval, validUntil: now + VALID_STEPS * interval };
    const { timescale, end } = this.#labeler.horizon(times, pace, Infinity);
    const rest = clamp(REST.share * timescale, REST.least, REST.most);
    const [scale, turn] = this.#viewSinceLayout;
    const layoutInvalidated = this.#isLayoutInvalid || Math.hypot(scale - 1, turn) > RELAYOUT_SHARE;
    const userTriggered = this.#viewChanged.sinceStep;

    const labels = planned.map((target) => {
      const { point, motion } = target;
      const label = (target.label ??= new Label(`${point.id}`, this.#keys++));
      label.path = motion.path(now, end);
      label.size = plannedSize(point, label.size, layout);
      label.shortSize = point.short && plannedSize(point.short, label.shortSize, layout);
      // No weight is urgent, since urgent labels are placed whatever the budget.
      label.weight = (URGENT_WEIGHT / 2) * Math.max((point.priority ?? 1) / (topPriority || 1), 1e-9);
      if (!label.candidate) label.reviewAt = Math.min(label.reviewAt, userTriggered ? now : now + REVIEW_S);
      return label;
    });
    const before = labels.map(({ placement, isNew }) => ({ placement, isNew }));
    this.#labeler.step(labels, layout, { ...times, timescale, end, userTriggered, layoutInvalidated });

    let wait = Math.min(interval, userTriggered ? STEP_GAP_S.behind : Infinity);
    planned.forEach((target, i) => {
      const [label, { placement, isNew }] = [labels[i], before[i]];
      if (label.placement !== placement) {
        target.placedAt = this.#changedAt = now;
        if (label.placement.box && !placement.box) target.shownAt = isNew ? -Infinity : now;
      }
      if (label.changedAt === now && !userTriggered) label.restUntil = now + rest;
      if (label.candidate || label.reviewAt > now || label.restUntil > now || !this.#isWithin(target.point, 0)) return;
      // The budget did not reach this label. If it is new, the layout goes on in the next frame.
      label.isNew = isNew;
      wait = Math.min(wait, isNew ? 0 : STEP_GAP_S.behind);
    });
    [this.#steppedAt, this.#mayStepAt, this.#stepAt] = [now, now + pause, now + (wait && Math.max(wait, pause))];
    this.#viewChanged.sinceStep = this.#isLayoutInvalid = false;
    if (layoutInvalidated) this.#viewSinceLayout = [1, 0];
  }

  /** Returns the plan's labels, at the points' true positions and sizes. */
  #sample(): (PlacedLabel | null)[] {
    this.#isAnimating = false;
    return this.#targets.map(({ point, label, shownAt, placedAt }) => {
      if (!label) return null;
      const { box, from, short } = label.placement;
      const elapsed = this.#now - placedAt;
      const to = box ?? (elapsed < FADE_S ? from : undefined);
      if (!to || !this.#isWithin(point, 0)) return null;
      const start = from ?? to;
      const rest = from && box ? Math.max(1 - elapsed / GLIDE_S, 0) : 0;
      const opacity = Math.min((this.#now - shownAt) / FADE_S, box ? 1 : 1 - elapsed / FADE_S);
      if (rest > 0 || opacity < 1 || !box) this.#isAnimating = true;
      const { w, h } = (short && point.short) || point;
      return {
        left: point.x + fitted(to.left + (start.left - to.left) * rest, to.w, w),
        top: point.y + fitted(to.top + (start.top - to.top) * rest, to.h, h),
        w,
        h,
        opacity: Math.max(opacity, MIN_OPACITY),
      };
    });
  }

  /** The label stays hidden until a step finds it a place, so that it does not flicker. */
  #hide(label: Label): void {
    label.candidate = label.committed = undefined;
    label.placement = {};
    label.changedAt = label.reviewAt = this.#changedAt = this.#now;
    label.restUntil = this.#now + REST.least;
  }
}

/** Returns `last` itself if the size is the same, which tells the labeler that the candidates still hold. */
function plannedSize(size: Size, last: Size | undefined, { width, height }: Layout): Size {
  const w = Math.ceil(Math.min(size.w, width) / WIDTH_STEP_PX) * WIDTH_STEP_PX;
  const h = Math.ceil(Math.min(size.h, height));
  return last?.w === w && last.h === h ? last : { w, h };
}

/** Returns where a label of the true length starts along one axis, so that its gap to the point is as planned. */
const fitted = (start: number, planned: number, length: number) =>
  start >= 0 ? start : start + planned <= 0 ? start + planned - length : (start * length) / planned;
