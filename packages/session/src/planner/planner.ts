import {
  type Alert,
  AlertDetector,
  type Clock,
  CollisionIndex,
  dataBlockSize,
  declutter,
  DEFAULT_SETTINGS,
  HEADING_UP_PACE,
  HIDDEN,
  type Label,
  outlookOf,
  pinnedSlot,
  sameClock,
  type Settings,
  SlotBook,
  spread,
  type Step,
  trafficTime,
  WEIGHTS,
  type Window,
  windowOf,
  WORLD_PX_AT_ZOOM_0,
} from '@datablock/core';
import type { Update } from '@datablock/proto';
import { FollowCamera } from './follow-camera.ts';
import { publish } from './publish.ts';
import { TargetTable } from './target-table.ts';
import type { Target } from './target.ts';

/** Plans one viewer's labels, a step at a time, and gives each step's changes as an Update. */
export class Planner {
  readonly #roster = new TargetTable();
  readonly #camera = new FollowCamera();
  readonly #alerts = new AlertDetector();
  #settings: Settings | undefined;
  /** The settings and clock of the last step. */
  #planned: { settings: Settings; clock: Clock } | undefined;
  #slotBook = new SlotBook(DEFAULT_SETTINGS);
  #settingsCount = 0;
  #resends = true;
  #sentAlerts = '[]';

  configure(settings: Settings): void {
    this.#settings = settings;
    this.#settingsCount++;
    if (settings.mode !== this.#slotBook.mode || settings.leader !== this.#slotBook.leader)
      this.#slotBook = new SlotBook(settings);
  }

  /** Makes the next update a whole snapshot, for a viewer who has missed some. */
  resend(): void {
    this.#resends = true;
  }

  step(step: Step): Update {
    const settings = this.#settings;
    if (!settings) throw new Error('The planner needs settings before its first step');
    const { now, clock, selection } = step;
    const scale = WORLD_PX_AT_ZOOM_0 * 2 ** settings.view.zoom;
    const change = this.#changeTo(settings, clock);
    const window = windowOf(step, scale * (settings.headingUp ? HEADING_UP_PACE : 1), change);

    const rule = change.isNewClock ? 'replace' : change.isZoomed ? 'recheck' : 'keep';
    const gone = this.#roster.follow(selection.tracks, window, scale, rule, this.#slotBook.around(1, 1));
    const isPaused = clock.speed === 0;
    const alerts = this.#alerts.update(selection.tracks, trafficTime(clock, now), settings.alertLimits, isPaused);
    const labels = this.#labels(settings, window, urgentWeights(alerts, settings));
    // All mode has no conflicts that would move labels, so a new scale is its cue to arrange them afresh.
    if (settings.mode === 'all' && (change.isZoomed || change.isNewMode))
      for (const label of labels) label.isNew = true;

    const field = new CollisionIndex(labels, window, settings);
    if (settings.mode === 'all') spread(field);
    else declutter(field);

    const reset = this.#resends;
    this.#resends = false;
    const selected = this.#roster.find(settings.selected);
    return {
      commit: window.commit,
      validUntil: window.validUntil,
      reset,
      clock,
      targets: publish(this.#roster.targets, field, reset),
      gone: reset ? [] : gone,
      camera: this.#camera.sent,
      alerts: this.#alertsToSend(alerts, reset),
      outlook: selected && outlookOf(field, selected.label),
      filtered: selection.filtered,
      omitted: selection.omitted,
      settingsCount: this.#settingsCount,
    };
  }

  /** What the viewer has done since the last step. */
  #changeTo(settings: Settings, clock: Clock) {
    const before = this.#planned;
    this.#planned = { settings, clock };
    const isReconfigured = settings !== before?.settings;
    const isNewClock = !before || !sameClock(clock, before.clock);
    return {
      isNewClock,
      isNewMode: settings.mode !== before?.settings.mode,
      isZoomed: settings.view.zoom !== before?.settings.view.zoom,
      isReply: isReconfigured || isNewClock,
      isUpset: isNewClock || (isReconfigured && layoutOf(settings) !== layoutOf(before.settings)),
    };
  }

  /** The targets' labels, with their paths on the screen, slots and weights brought up to date. */
  #labels(settings: Settings, window: Window, urgent: Map<string, number>): Label[] {
    const camera = this.#camera.aim(settings, this.#roster.find(settings.follow), window);
    return this.#roster.targets.map((target) => {
      const { label, news } = target;
      label.hasNewPath = camera === 'moved' || (news !== undefined && news.path.length > 0);
      if (label.hasNewPath || camera === 'panned') label.path = this.#camera.toScreen(target.path);
      if (window.isUpset || news?.identity || news?.state) this.#fit(target, settings);
      if (window.isUpset || label.hasNewPath) label.doubt();
      const weight = (urgent.size > 0 && urgent.get(label.id)) || (target.isParked ? WEIGHTS.parked : WEIGHTS.moving);
      if (weight !== label.weight) target.tell().weight = label.weight = weight;
      return label;
    });
  }

  /** Gives the label the slots that suit its text, or its pin. */
  #fit({ label, track, state }: Target, settings: Settings): void {
    const { w, h } = settings.labelSize ?? dataBlockSize(track.identity, state, settings.style);
    const pin = settings.pins.find(({ id }) => id === label.id);
    const slots = pin ? pinnedSlot(w, h, pin.x, pin.y) : this.#slotBook.around(w, h);
    if (slots === label.slots) return;
    if (Math.max(label.slot, label.sentSlot) >= slots.list.length) label.slot = label.sentSlot = HIDDEN;
    label.slots = slots;
    label.hold(label.slot);
  }

  #alertsToSend(list: Alert[], reset: boolean): Update['alerts'] {
    const [before, text] = [this.#sentAlerts, JSON.stringify(list)];
    this.#sentAlerts = text;
    return reset || text !== before ? { list } : undefined;
  }
}

/** All the settings that bear on where labels are, relative to one another. */
const layoutOf = ({ view, ...settings }: Settings) =>
  JSON.stringify({ ...settings, selected: undefined, view: { ...view, lon: 0, lat: 0 } });

/** By id. They are set from the lightest up, so that a target with several claims has the heaviest. */
function urgentWeights(alerts: Alert[], { pins, selected, follow }: Settings): Map<string, number> {
  const weights = new Map<string, number>();
  for (const { type, ids } of alerts) if (type !== 'emergency') for (const id of ids) weights.set(id, WEIGHTS.alerting);
  for (const { type, ids } of alerts) if (type === 'emergency') weights.set(ids[0], WEIGHTS.emergency);
  for (const id of [selected, follow]) if (id !== undefined) weights.set(id, WEIGHTS.selected);
  for (const { id } of pins) weights.set(id, WEIGHTS.pinned);
  return weights;
}
