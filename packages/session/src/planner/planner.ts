import {
  AlertDetector,
  type Clock,
  dataBlockOf,
  GRACE_S,
  type Label,
  Labeler,
  type LabelerOptions,
  type Layout,
  MAX_TRAFFIC_AHEAD_S,
  priorityFactors,
  RING_PX,
  sameClock,
  type Settings,
  sizeOfBlock,
  type Step,
  type StepWindow,
  type Track,
  trafficTime,
  urgentWeights,
  WORLD_PX_AT_ZOOM_0,
} from '@datablock/core';
import { type Update, UpdateEncoder } from '@datablock/proto';
import { FollowCamera } from './follow-camera.ts';
import { type PathContext, TargetTable } from './target-table.ts';

/** On a screen that turns with a followed target, targets pass each other about this many times as fast. */
const HEADING_UP_PACE = 2;
/** Knowing its future makes a replay calm, so it plans as for faster traffic, and shows labels in shorter gaps. */
const FORESIGHT_PACE = 1.5;

/** Takes one viewer's tracks through paths, alerts, the camera, the labeler and the delta encoder, a step at a time. */
export class Planner {
  #table = new TargetTable();
  #alerts = new AlertDetector();
  #camera = new FollowCamera();
  #labeler: Labeler;
  #encoder = new UpdateEncoder();
  #settings: Settings | undefined;
  #settingsCount = 0;
  #lastStep: { settings: Settings; clock: Clock } | undefined;
  #lastUpdate: Update | undefined;

  constructor(options?: Partial<LabelerOptions>) {
    this.#labeler = new Labeler(options);
  }

  configure(settings: Settings): void {
    this.#settings = settings;
    this.#settingsCount++;
  }

  /** Makes the next update a whole snapshot, for a viewer who has missed some. */
  resend(): void {
    this.#encoder.reset();
  }

  /** Returns the last step's whole plan, for a viewer who joins or has missed updates. Later updates apply to it. */
  snapshot(): Update | undefined {
    return this.#lastUpdate && { ...this.#lastUpdate, ...this.#encoder.whole() };
  }

  /** Returns an independent planner that goes on from the same plan, for a viewer who stops sharing this one. */
  fork(): Planner {
    const fork = new Planner();
    fork.#table = this.#table.fork();
    fork.#alerts = this.#alerts.fork();
    fork.#camera = this.#camera.fork();
    fork.#labeler = this.#labeler.fork();
    fork.#encoder = this.#encoder.fork();
    [fork.#settings, fork.#settingsCount] = [this.#settings, this.#settingsCount];
    [fork.#lastStep, fork.#lastUpdate] = [this.#lastStep, this.#lastUpdate];
    return fork;
  }

  step(step: Step): Update {
    const [settings, before] = [this.#settings, this.#lastStep];
    if (!settings) throw new Error('The planner needs settings before its first step');
    const { now, commit, clock } = step;
    const { tracks, surrounding = [], filtered, omitted } = step.selection;
    this.#lastStep = { settings, clock };

    const context = contextOf(step, settings, before, this.#labeler);
    const search = { surrounding, cautions: settings.cautions, paused: clock.speed === 0 };
    const alerts = this.#alerts.update(tracks, trafficTime(clock, now), settings.alertLimits, search);
    // A target that alerts from beyond the plan joins it, so that the viewer has its name and can go there.
    const alerting = new Set(surrounding.length > 0 ? alerts.flatMap(({ ids }) => ids) : []);
    const intruders = surrounding.filter(({ identity }) => alerting.has(identity.id));
    this.#table.update(intruders.length > 0 ? tracks.concat(intruders) : tracks, context);
    const labels = this.#labelsOf(settings, context, urgentWeights(alerts, settings));
    this.#labeler.step(labels, layoutOf(settings), context);

    const snapshots = this.#table.targets.map((target) => target.takeSnapshot());
    const selected = this.#table.find(settings.selected);
    return (this.#lastUpdate = {
      ...this.#encoder.encode(snapshots, alerts),
      commit,
      validUntil: context.validUntil,
      clock,
      camera: this.#camera.path,
      outlook: selected && this.#labeler.intervalsOf(selected.label),
      filtered,
      omitted,
      settingsCount: this.#settingsCount,
    });
  }

  /** The labeler's input: each target's path on the screen, the size of its text, and its weight. */
  #labelsOf(settings: Settings, context: PathContext & StepWindow, urgent: Map<string, number>): Label[] {
    const isNewView = this.#camera.aim(settings, this.#table.find(settings.follow), context);
    const factors = priorityFactors(settings.style.rules);
    return this.#table.targets.map((target) => {
      const { label, identity, state, path, weight, snapshot } = target;
      if (isNewView || path !== snapshot?.path) label.path = this.#camera.toScreen(path);
      if (context.layoutInvalidated || identity !== snapshot?.identity || state !== snapshot.state) {
        const { style, labelSize, shortSize, shortLabels, pins } = settings;
        const block = dataBlockOf(identity, state, style);
        label.size = labelSize ?? sizeOfBlock(block, style);
        label.shortSize = shortLabels ? (shortSize ?? sizeOfBlock(block, style, true)) : undefined;
        target.priorityFactor = factors.get(block.rule?.priority ?? 0) ?? 1;
        label.pin = pins.find(({ id }) => id === label.id);
      }
      label.weight = (urgent.size > 0 && urgent.get(label.id)) || weight * target.priorityFactor;
      return label;
    });
  }
}

function layoutOf({ view, mode, maxLabels, symbols, leader, declutterLeader, covered }: Settings): Layout {
  const reach = mode === 'all' ? leader : (declutterLeader ?? Math.min(leader, RING_PX));
  return { width: view.width, height: view.height, mode, maxLabels, symbols, leader: reach, covered };
}

function contextOf(
  { now, commit, interval, clock, selection: { tracks } }: Step,
  settings: Settings,
  before: { settings: Settings; clock: Clock } | undefined,
  labeler: Labeler,
): PathContext & StepWindow {
  const isNewClock = !before || !sameClock(clock, before.clock);
  const isReconfigured = settings !== before?.settings;
  const scale = WORLD_PX_AT_ZOOM_0 * 2 ** settings.view.zoom;
  const haste = (settings.headingUp ? HEADING_UP_PACE : 1) * (tracks.some(({ future }) => future) ? FORESIGHT_PACE : 1);
  const pace = meanSpeed(tracks) * (scale * haste) * clock.speed;
  const times = { now, commit, nextCommit: commit + interval, validUntil: commit + interval + GRACE_S };
  const { timescale, end } = labeler.horizon(times, pace, MAX_TRAFFIC_AHEAD_S / clock.speed);
  // In V8, each object that starts with a spread and adds keys gets a shape of its own, which slows all that reads it.
  return {
    timescale,
    ...times,
    end,
    horizon: end - commit,
    clock,
    scale,
    rule: isNewClock ? 'replace' : settings.view.zoom === before.settings.view.zoom ? 'keep' : 'recheck',
    userTriggered: isReconfigured || isNewClock,
    layoutInvalidated: isNewClock || (isReconfigured && layoutKey(settings) !== layoutKey(before.settings)),
  };
}

/** The mean speed of the tracks that move, in world units a second. */
function meanSpeed(tracks: Track[]): number {
  let [total, moving] = [0, 0];
  for (const { vx, vy } of tracks) {
    if (vx === 0 && vy === 0) continue;
    total += Math.sqrt(vx * vx + vy * vy);
    moving++;
  }
  return total / Math.max(moving, 1);
}

/** The key changes with any setting that moves labels relative to one another, which a pan or a selection does not. */
const layoutKey = ({ view, ...settings }: Settings) =>
  JSON.stringify({ ...settings, selected: undefined, view: { ...view, lon: 0, lat: 0 } });
