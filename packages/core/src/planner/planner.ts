import { clamp } from '../geometry/mercator.ts';
import type { Path } from '../geometry/path.ts';
import { Projection } from '../geometry/view.ts';
import { type Clock, sameClock } from '../plan/clock.ts';
import { blockSize } from '../plan/data-block.ts';
import type { Settings } from '../plan/settings.ts';
import type { Update } from '../plan/update.ts';
import { MOST_TRAFFIC_AHEAD_S } from '../tracks/replay.ts';
import { emergencyOf, type Track } from '../tracks/track.ts';
import { declutter } from './declutter.ts';
import { Field } from './field.ts';
import { HIDDEN, Label } from './label.ts';
import { publish } from './publish.ts';
import type { Selection } from './selection.ts';
import { pinnedSlot, SlotBook } from './slots.ts';
import { spread } from './spread.ts';
import { type PathRule, Target } from './target.ts';
import { GRACE_S, HORIZON_PX, LEAST_HORIZON_S, MOST_HORIZON_S, RING_PX, WEIGHTS } from './tuning.ts';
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
  #settings: Settings | undefined;
  /** The settings and clock of the last step. */
  #planned: { settings: Settings; clock: Clock } | undefined;
  #slotBook = new SlotBook(RING_PX);
  #settingsCount = 0;
  #steps = 0;
  #lastKey = 0;
  #resends = true;

  configure(settings: Settings): void {
    this.#settings = settings;
    this.#settingsCount++;
    const leader = settings.mode === 'all' ? settings.leader : Math.min(settings.leader, RING_PX);
    if (leader !== this.#slotBook.leader) this.#slotBook = new SlotBook(leader);
  }

  /** Makes the next update a whole snapshot, for a viewer who has missed some. */
  resend(): void {
    this.#resends = true;
  }

  step({ now, commit, interval, clock, selection }: Step): Update {
    const settings = this.#settings;
    if (!settings) throw new Error('The planner needs settings before its first step');
    const projection = new Projection(settings.view);
    const before = this.#planned;
    this.#planned = { settings, clock };
    const isReconfigured = settings !== before?.settings;
    const isNewClock = !before || !sameClock(clock, before.clock);
    const isZoomed = settings.view.zoom !== before?.settings.view.zoom;
    const isReply = isReconfigured || isNewClock;

    const validUntil = commit + interval + GRACE_S;
    const horizon = Math.max(horizonFor(selection.tracks, clock, projection.scale), 2 * (validUntil - commit));
    const window: Window = {
      now,
      commit,
      nextCommit: commit + interval,
      validUntil,
      horizon,
      end: commit + horizon,
      clock,
      isReply,
    };

    const gone = this.#follow(
      selection.tracks,
      window,
      projection.scale,
      isNewClock ? 'replace' : isZoomed ? 'recheck' : 'keep',
    );
    // All mode has no conflicts that would move labels, so a new scale is its cue to arrange them afresh.
    const startsAfresh = settings.mode === 'all' && (isZoomed || before?.settings.mode !== 'all');
    const labels: Label[] = [];
    for (const target of this.#targets.values()) {
      const { label, news } = target;
      if (isReconfigured || news?.path.length) label.path = toScreen(target.path, projection);
      if (isReconfigured || news?.identity || news?.state) this.#fit(target, settings);
      if (isReply) label.surveyedAt = -Infinity;
      if (startsAfresh) label.isNew = true;
      const weight = weightOf(target.track, settings);
      if (weight !== label.weight) target.tell().weight = label.weight = weight;
      labels.push(label);
    }

    const field = new Field(labels, window, settings);
    if (settings.mode === 'all') spread(field);
    else declutter(field);

    const reset = this.#resends;
    this.#resends = false;
    const { filtered, omitted } = selection;
    const targets = publish(this.#targets.values(), field, reset);
    return {
      commit,
      validUntil,
      reset,
      clock,
      targets,
      gone: reset ? [] : gone,
      filtered,
      omitted,
      settingsCount: this.#settingsCount,
    };
  }

  /** Brings the targets up to date with the tracks, and returns the keys of those that the viewer is to forget. */
  #follow(tracks: Track[], window: Window, scale: number, rule: PathRule): number[] {
    const step = ++this.#steps;
    for (const track of tracks) {
      const { id } = track.identity;
      const known = this.#targets.get(id);
      const target = known ?? new Target(new Label(id, this.#lastKey + 1, this.#slotBook.around(1, 1)), track);
      if (!target.follow(track, window, scale, rule)) continue;
      target.selectedIn = step;
      if (known) continue;
      this.#lastKey++;
      this.#targets.set(id, target);
    }
    const gone: number[] = [];
    for (const { label, selectedIn } of this.#targets.values()) {
      if (selectedIn === step) continue;
      gone.push(label.key);
      this.#targets.delete(label.id);
    }
    return gone;
  }

  /** Gives the label the slots that suit its text, or its pin. */
  #fit({ label, track, state }: Target, settings: Settings): void {
    const { w, h } = settings.labelSize ?? blockSize(track.identity, state, settings.style);
    const pin = settings.pins.find(({ id }) => id === label.id);
    const slots = pin ? pinnedSlot(w, h, pin.x, pin.y) : this.#slotBook.around(w, h);
    if (slots === label.slots) return;
    if (Math.max(label.slot, label.sentSlot) >= slots.list.length) label.slot = label.sentSlot = HIDDEN;
    label.slots = slots;
    label.surveyedAt = -Infinity;
  }
}

/** The horizon shortens as traffic crosses the screen faster, whether by zoom or by the speed of a replay. */
function horizonFor(tracks: Track[], { speed }: Clock, scale: number): number {
  let [total, moving] = [0, 0];
  for (const { vx, vy } of tracks) {
    if (vx === 0 && vy === 0) continue;
    total += Math.sqrt(vx * vx + vy * vy);
    moving++;
  }
  const pace = (total / Math.max(moving, 1)) * scale * speed;
  return clamp(Math.min(HORIZON_PX / pace, MOST_TRAFFIC_AHEAD_S / speed), LEAST_HORIZON_S, MOST_HORIZON_S);
}

function weightOf(track: Track, { pins, selected, follow }: Settings): number {
  const { id } = track.identity;
  if (pins.length > 0 && pins.some((pin) => pin.id === id)) return WEIGHTS.pinned;
  if (id === selected || id === follow) return WEIGHTS.selected;
  if (emergencyOf(track.identity)) return WEIGHTS.emergency;
  return track.motion.speed === 0 ? WEIGHTS.parked : WEIGHTS.moving;
}

function toScreen(path: Path, projection: Projection): Path {
  const screen = path.slice();
  for (let i = 0; i < path.length; i += 3) {
    const point = projection.alongPath(path, path[i + 1], path[i + 2]);
    screen[i + 1] = point[0];
    screen[i + 2] = point[1];
  }
  return screen;
}
