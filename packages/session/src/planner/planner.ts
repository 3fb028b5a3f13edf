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
  MAX_VIEWER_ALERTS,
  priorityFactors,
  RING_PX,
  sameClock,
  type Settings,
  sizeOfBlock,
  type Step,
  type StepWindow,
  type Track,
  trafficTime,
  toWorld,
  urgentWeights,
  type View,
  Viewport,
  WORLD_PX_AT_ZOOM_0,
} from '@datablock/core';
import { type Update, UpdateEncoder } from '@datablock/proto';
import { FollowCamera } from './follow-camera.ts';
import { type PathContext, TargetTable } from './target-table.ts';
import { MARGIN_PX } from './tracks-in-view.ts';

/** On a screen that turns with a followed target, targets pass each other about this many times as fast. */
const HEADING_UP_PACE = 2;
/** Knowing its future makes a replay calm, so it plans as for faster traffic, and shows labels in shorter gaps. */
const FORESIGHT_PACE = 1.5;
/** A pan is taken to go on for this many seconds after its last move. The page sends five moves a second. */
const PAN_PAUSE_S = 0.3;

/** What a step was made for. Its settings' `layoutKey` is `layout`. */
type Planned = { settings: Settings; layout: string; clock: Clock; nextCommit: number; pan: StepWindow['pan'] };

/** Takes one viewer's tracks through paths, alerts, the camera, the labeler and the delta encoder, a step at a time. */
export class Planner {
  #table = new TargetTable();
  #alerts = new AlertDetector(MAX_VIEWER_ALERTS);
  #camera = new FollowCamera();
  #labeler: Labeler;
  #encoder = new UpdateEncoder();
  #settings: Settings | undefined;
  #settingsCount = 0;
  #layout = '';
  #textKey = '';
  #lastStep: Planned | undefined;
  /** The settings that `answerPan` answered last, and when. */
  #pan: { settings: Settings; at: number } | undefined;
  #lastUpdate: Update | undefined;

  constructor(options?: Partial<LabelerOptions>) {
    this.#labeler = new Labeler(options);
  }

  configure(settings: Settings): void {
    const [before, layout] = [this.#settings, layoutKey(settings)];
    // A style is compiled once for each object, so an equal one is not taken.
    this.#settings = before && layout === this.#layout ? { ...settings, style: before.style } : settings;
    this.#layout = layout;
    this.#settingsCount++;
  }

  /**
   * Answers new settings without a step if they are only a pan, and the plan's margin covers it and one more as long.
   * A translation changes no conflict, so the update is empty. Otherwise it returns undefined, and a step must answer.
   */
  answerPan(now: number): Update | undefined {
    const [settings, before, last] = [this.#settings, this.#lastStep, this.#lastUpdate];
    if (!settings || !before || !last || now > before.nextCommit || last.omitted > 0) return undefined;
    if (this.#layout !== before.layout || settings.selected !== before.settings.selected) return undefined;
    // Under a cap, the labels go to whichever targets are on the screen.
    if (settings.follow !== undefined || settings.maxLabels !== undefined) return undefined;
    if (wrapsRound(settings.view) || pannedPx(settings.view, before.settings.view) > MARGIN_PX / 2) return undefined;
    this.#pan = { settings, at: now };
    // An update that commits sooner would bring the last step's changes forward with it.
    const [commit, settingsCount] = [Math.max(now, last.commit), this.#settingsCount];
    return (this.#lastUpdate = {
      ...last,
      reset: false,
      targets: [],
      gone: [],
      alerts: undefined,
      commit,
      settingsCount,
    });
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
    [fork.#settings, fork.#settingsCount, fork.#layout] = [this.#settings, this.#settingsCount, this.#layout];
    [fork.#lastStep, fork.#lastUpdate, fork.#pan] = [this.#lastStep, this.#lastUpdate, this.#pan];
    fork.#textKey = this.#textKey;
    return fork;
  }

  step(step: Step): Update {
    const settings = this.#settings;
    if (!settings) throw new Error('The planner needs settings before its first step');
    const { now, commit, clock } = step;
    const { tracks, surrounding = [], filtered, omitted, omittedEmergencies } = step.selection;
    const context = this.#contextOf(step, settings);
    this.#lastStep = { settings, layout: this.#layout, clock, nextCommit: context.nextCommit, pan: context.pan };
    this.#pan = undefined;

    const search = { surrounding, omittedEmergencies, cautions: settings.cautions, paused: clock.speed === 0 };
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
      ...this.#encoder.encode(snapshots, { list: alerts, ...this.#alerts.overflow }),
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

  #contextOf(
    { now, commit, interval, clock, selection: { tracks } }: Step,
    settings: Settings,
  ): PathContext & StepWindow {
    const [before, pan, { view }] = [this.#lastStep, this.#pan, settings];
    const isNewClock = !before || !sameClock(clock, before.clock);
    const moved = isNewClock || settings.follow !== undefined ? 0 : pannedPx(view, before.settings.view);
    // A jump to another place leaves no label where it was.
    const layoutInvalidated = isNewClock || this.#layout !== before.layout || moved > Math.max(view.width, view.height);
    const hasPanned = !layoutInvalidated && (moved > 0 || before.pan === 'moving');
    const isAtRest = settings === pan?.settings ? now > pan.at + PAN_PAUSE_S : settings === before?.settings;
    const scale = WORLD_PX_AT_ZOOM_0 * 2 ** view.zoom;
    const haste =
      (settings.headingUp ? HEADING_UP_PACE : 1) * (tracks.some(({ future }) => future) ? FORESIGHT_PACE : 1);
    const pace = meanSpeed(tracks) * (scale * haste) * clock.speed;
    const times = { now, commit, nextCommit: commit + interval, validUntil: commit + interval + GRACE_S };
    const { timescale, end } = this.#labeler.horizon(times, pace, MAX_TRAFFIC_AHEAD_S / clock.speed);
    // In V8, each object that starts with a spread and adds keys gets a shape of its own, which slows all that reads it.
    return {
      timescale,
      ...times,
      end,
      horizon: end - commit,
      clock,
      scale,
      rule: isNewClock ? 'replace' : view.zoom === before.settings.view.zoom ? 'keep' : 'recheck',
      userTriggered: !isAtRest || isNewClock,
      layoutInvalidated,
      pan: hasPanned ? (moved > 0 && !isAtRest ? 'moving' : 'ended') : undefined,
    };
  }

  /** The labeler's input: each target's path on the screen, the size of its text, and its weight. */
  #labelsOf(settings: Settings, context: PathContext & StepWindow, urgent: Map<string, number>): Label[] {
    const isNewView = this.#camera.aim(settings, this.#table.find(settings.follow), context);
    const textKey = context.layoutInvalidated ? textKeyOf(settings) : this.#textKey;
    const isRestyled = textKey !== this.#textKey;
    this.#textKey = textKey;
    const factors = priorityFactors(settings.style.rules);
    const pins = new Map(settings.pins.toReversed().map((pin) => [pin.id, pin]));
    return this.#table.targets.map((target) => {
      const { label, identity, state, path, weight } = target;
      if (isNewView || target.hasNewPath) label.path = this.#camera.toScreen(path);
      if (isRestyled || target.hasNewText) {
        const { style, labelSize, shortSize, shortLabels } = settings;
        const block = dataBlockOf(identity, state, style);
        label.size = keptIfEqual(label.size, labelSize ?? sizeOfBlock(block, style));
        label.shortSize = shortLabels
          ? keptIfEqual(label.shortSize, shortSize ?? sizeOfBlock(block, style, true))
          : undefined;
        target.priorityFactor = factors.get(block.rule?.priority ?? 0) ?? 1;
        label.pin = pins.get(label.id);
      }
      label.weight = (urgent.size > 0 && urgent.get(label.id)) || weight * target.priorityFactor;
      return label;
    });
  }
}

/** The labeler makes a label's candidates anew for each new object. */
const keptIfEqual = (old: Label['shortSize'], size: Label['size']) =>
  old?.w === size.w && old.h === size.h ? old : size;

function layoutOf({ view, mode, maxLabels, symbols, leader, declutterLeader, covered }: Settings): Layout {
  const reach = mode === 'all' ? leader : (declutterLeader ?? Math.min(leader, RING_PX));
  return { width: view.width, height: view.height, mode, maxLabels, symbols, leader: reach, covered };
}

/** Returns how far a view has moved across the screen or down it, whichever is further. */
function pannedPx({ lon, lat }: View, before: View): number {
  if (lon === before.lon && lat === before.lat) return 0;
  const [x, y] = new Viewport(before).toScreen(...toWorld(lon, lat));
  return Math.max(Math.abs(x - before.width / 2), Math.abs(y - before.height / 2));
}

/** Where a plan reaches round the world, a pan takes targets from one side of it to the other. */
const wrapsRound = ({ width, height, zoom }: View) =>
  Math.hypot(width, height) + 4 * MARGIN_PX > WORLD_PX_AT_ZOOM_0 * 2 ** zoom;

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

/** The key changes with any setting that gives a label its size or its pin, which a zoom does not. */
const textKeyOf = ({ style, labelSize, shortSize, shortLabels, pins }: Settings) =>
  JSON.stringify([style, labelSize, shortSize, shortLabels, pins]);

/** The key changes with any setting that moves labels relative to one another, which a pan or a selection does not. */
const layoutKey = ({ view, ...settings }: Settings) =>
  JSON.stringify({ ...settings, selected: undefined, view: { ...view, lon: 0, lat: 0 } });
