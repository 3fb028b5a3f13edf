import { Alerts } from '../alerts/alerts.ts';
import { clamp } from '../geometry/mercator.ts';
import { WORLD_PX_AT_ZOOM_0 } from '../geometry/view.ts';
import { type Clock, sameClock, trafficTime } from '../plan/clock.ts';
import { blockSize } from '../plan/data-block.ts';
import { DEFAULT_SETTINGS, type Settings } from '../plan/settings.ts';
import type { Alert, Update } from '../plan/update.ts';
import { MOST_TRAFFIC_AHEAD_S } from '../tracks/replay.ts';
import type { Track } from '../tracks/track.ts';
import { Camera } from './camera.ts';
import { declutter } from './declutter.ts';
import { Field } from './field.ts';
import { HIDDEN, Label } from './label.ts';
import { outlookOf } from './outlook.ts';
import { publish } from './publish.ts';
import type { Selection } from './selection.ts';
import { pinnedSlot, SlotBook } from './slots.ts';
import { spread } from './spread.ts';
import { type PathRule, Target } from './target.ts';
import {
  GRACE_S,
  HEADING_UP_PACE,
  HORIZON_SPANS,
  LEAST_SPAN_S,
  MOST_HORIZON_S,
  MOST_SPAN_S,
  SPAN_PX,
  WEIGHTS,
} from './tuning.ts';
import type { Window } from './window.ts';

/** All in viewer time. */
export interface Step {
  now: number;
  /** When the changes are to take effect: `now` in answer to the viewer, otherwise a little later. */
  commit: number;
  /** Seconds until the next step. */
  interval: number;
  clock: Clock;
  selection: Selection;
}

/** Plans one viewer's labels, a step at a time, and gives each step's changes as an Update. */
export class Planner {
  readonly #targets = new Map<string, Target>();
  readonly #camera = new Camera();
  readonly #alerts = new Alerts();
  #settings: Settings | undefined;
  /** The settings and clock of the last step. */
  #planned: { settings: Settings; clock: Clock } | undefined;
  #slotBook = new SlotBook(DEFAULT_SETTINGS);
  #settingsCount = 0;
  /** The same targets, in the order of the last selection. */
  #inOrder: Target[] = [];
  #lastKey = 0;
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

  step({ now, commit, interval, clock, selection }: Step): Update {
    const settings = this.#settings;
    if (!settings) throw new Error('The planner needs settings before its first step');
    const scale = WORLD_PX_AT_ZOOM_0 * 2 ** settings.view.zoom;
    const before = this.#planned;
    this.#planned = { settings, clock };
    const isReconfigured = settings !== before?.settings;
    const isNewClock = !before || !sameClock(clock, before.clock);
    const isZoomed = settings.view.zoom !== before?.settings.view.zoom;
    const isReply = isReconfigured || isNewClock;
    const isUpset = isNewClock || (isReconfigured && layoutOf(settings) !== layoutOf(before.settings));

    const validUntil = commit + interval + GRACE_S;
    const span = Math.max(
      spanFor(selection.tracks, clock, scale * (settings.headingUp ? HEADING_UP_PACE : 1)),
      2 * (validUntil - commit),
    );
    const horizon = Math.max(Math.min(HORIZON_SPANS * span, MOST_HORIZON_S, MOST_TRAFFIC_AHEAD_S / clock.speed), span);
    const window: Window = {
      now,
      commit,
      nextCommit: commit + interval,
      validUntil,
      span,
      horizon,
      end: commit + horizon,
      clock,
      isForeseen: selection.tracks.at(0)?.future !== undefined,
      isReply,
      isUpset,
    };

    const gone = this.#follow(selection.tracks, window, scale, isNewClock ? 'replace' : isZoomed ? 'recheck' : 'keep');
    // All mode has no conflicts that would move labels, so a new scale is its cue to arrange them afresh.
    const startsAfresh = settings.mode === 'all' && (isZoomed || before?.settings.mode !== 'all');
    const camera = this.#camera.aim(settings, this.#find(settings.follow), window);
    const alerts = this.#alerts.update(
      selection.tracks,
      trafficTime(clock, now),
      settings.alertLimits,
      clock.speed === 0,
    );
    const urgent = urgentWeights(alerts, settings);
    const labels: Label[] = [];
    for (const target of this.#inOrder) {
      const { label, news } = target;
      label.hasNewPath = camera === 'moved' || (news !== undefined && news.path.length > 0);
      if (label.hasNewPath || camera === 'panned') label.path = this.#camera.toScreen(target.path);
      if (isUpset || news?.identity || news?.state) this.#fit(target, settings);
      if (isUpset || label.hasNewPath) label.doubt();
      if (startsAfresh) label.isNew = true;
      const weight = (urgent.size > 0 && urgent.get(label.id)) || (target.isParked ? WEIGHTS.parked : WEIGHTS.moving);
      if (weight !== label.weight) target.tell().weight = label.weight = weight;
      labels.push(label);
    }

    const field = new Field(labels, window, settings);
    if (settings.mode === 'all') spread(field);
    else declutter(field);

    const reset = this.#resends;
    this.#resends = false;
    const { filtered, omitted } = selection;
    const alertsText = JSON.stringify(alerts);
    const hasNewAlerts = reset || alertsText !== this.#sentAlerts;
    this.#sentAlerts = alertsText;
    const selected = this.#find(settings.selected);
    const targets = publish(this.#inOrder, field, reset);
    return {
      commit,
      validUntil,
      reset,
      clock,
      targets,
      gone: reset ? [] : gone,
      camera: this.#camera.sent,
      alerts: hasNewAlerts ? { list: alerts } : undefined,
      outlook: selected && outlookOf(field, selected.label),
      filtered,
      omitted,
      settingsCount: this.#settingsCount,
    };
  }

  #find(id: string | undefined): Target | undefined {
    return id === undefined ? undefined : this.#targets.get(id);
  }

  /** Brings the targets up to date with the tracks, and returns the keys of those that the viewer is to forget. */
  #follow(tracks: Track[], window: Window, scale: number, rule: PathRule): number[] {
    const [before, present] = [this.#inOrder, [] as Target[]];
    let next = 0;
    for (const track of tracks) {
      // Tracks come in much the same order at every step, and most are unchanged, which saves looking them up.
      const known = before[next]?.track === track ? before[next] : this.#targets.get(track.identity.id);
      const target =
        known ?? new Target(new Label(track.identity.id, this.#lastKey + 1, this.#slotBook.around(1, 1)), track);
      if (known) next = known.place + 1;
      if (!target.follow(track, window, scale, rule)) continue;
      target.place = present.push(target) - 1;
      if (known) continue;
      this.#lastKey++;
      this.#targets.set(target.label.id, target);
    }
    this.#inOrder = present;
    const gone = before.filter((target) => present[target.place] !== target);
    for (const { label } of gone) this.#targets.delete(label.id);
    return gone.map(({ label }) => label.key);
  }

  /** Gives the label the slots that suit its text, or its pin. */
  #fit({ label, track, state }: Target, settings: Settings): void {
    const { w, h } = settings.labelSize ?? blockSize(track.identity, state, settings.style);
    const pin = settings.pins.find(({ id }) => id === label.id);
    const slots = pin ? pinnedSlot(w, h, pin.x, pin.y) : this.#slotBook.around(w, h);
    if (slots === label.slots) return;
    if (Math.max(label.slot, label.sentSlot) >= slots.list.length) label.slot = label.sentSlot = HIDDEN;
    label.slots = slots;
    label.hold(label.slot);
  }
}

/** All the settings that bear on where labels are, relative to one another. */
const layoutOf = ({ view, ...settings }: Settings) =>
  JSON.stringify({ ...settings, selected: undefined, view: { ...view, lon: 0, lat: 0 } });

/** The span shortens as traffic crosses the screen faster, whether by zoom or by the speed of a replay. */
function spanFor(tracks: Track[], { speed }: Clock, scale: number): number {
  let [total, moving] = [0, 0];
  for (const { vx, vy } of tracks) {
    if (vx === 0 && vy === 0) continue;
    total += Math.sqrt(vx * vx + vy * vy);
    moving++;
  }
  const pace = (total / Math.max(moving, 1)) * scale * speed;
  return clamp(Math.min(SPAN_PX / pace, MOST_TRAFFIC_AHEAD_S / speed), LEAST_SPAN_S, MOST_SPAN_S);
}

/** By id. They are set from the lightest up, so that a target with several claims has the heaviest. */
function urgentWeights(alerts: Alert[], { pins, selected, follow }: Settings): Map<string, number> {
  const weights = new Map<string, number>();
  for (const { type, ids } of alerts) if (type !== 'emergency') for (const id of ids) weights.set(id, WEIGHTS.alerting);
  for (const { type, ids } of alerts) if (type === 'emergency') weights.set(ids[0], WEIGHTS.emergency);
  for (const id of [selected, follow]) if (id !== undefined) weights.set(id, WEIGHTS.selected);
  for (const { id } of pins) weights.set(id, WEIGHTS.pinned);
  return weights;
}
