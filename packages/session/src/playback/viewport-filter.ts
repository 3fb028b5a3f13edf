import { isFix, type ReplayTraffic, type Report, type Settings, toWorld, Viewport, wrap } from '@datablock/core';
import type { TargetFilter } from '@datablock/history';

/** Traffic with more targets than this is replayed only around the view. */
export const MAX_UNFILTERED = 5000;
/**
 * A filter passes the targets within `reach` diagonals of the view's centre, and takes the next stage when it is full. The
 * view may pan by `pan` diagonals, and zoom by `zoom` levels, before its traffic is read again.
 */
const STAGES = [
  { reach: Infinity, pan: Infinity, zoom: Infinity },
  { reach: 1, pan: 0.2, zoom: 0.5 },
  { reach: 0.6, pan: 0.08, zoom: 0.2 },
];
/** A full filter stays at its stage if forgetting the targets that have gone frees this share of it. */
const ENOUGH_ROOM = 0.2;
/** At its last stage, a full filter looks for targets that have gone once in this many seconds of traffic. */
const PRUNE_S = 30;

type ViewSettings = Pick<Settings, 'view' | 'selected' | 'follow'>;

interface FilterOptions {
  settings: ViewSettings | undefined;
  /** Heavy traffic is filtered from the start. */
  isHeavy: boolean;
  maxUnfiltered: number;
}

/** The filter feeds a replay with every target, until they are too many. Then it passes only those near one view. */
export class ViewportFilter {
  /** The filter passes at most this many targets. */
  capacity = Infinity;
  /** This is set once a target near the view was left out. */
  hasOverflowed = false;
  readonly #traffic: ReplayTraffic;
  readonly #viewport: Viewport | undefined;
  /** The view's diagonal is in world units. */
  readonly #diagonal: number;
  readonly #pinned: (string | undefined)[];
  readonly #maxUnfiltered: number;
  /** Each target that passes has its last fix, or else its first report. */
  readonly #targets = new Map<string, Report>();
  #stage: number;
  #prunedAt = -Infinity;

  /** Until the viewer has sent settings, the filter passes targets anywhere, up to its capacity. */
  constructor(traffic: ReplayTraffic, { settings, isHeavy, maxUnfiltered }: FilterOptions) {
    this.#traffic = traffic;
    this.#viewport = settings && new Viewport(settings.view);
    this.#diagonal = settings
      ? Math.hypot(settings.view.width, settings.view.height) / (this.#viewport?.scale ?? 1)
      : 1;
    this.#pinned = [settings?.selected, settings?.follow];
    this.#maxUnfiltered = maxUnfiltered;
    this.#stage = isHeavy ? 1 : 0;
  }

  get size(): number {
    return this.#targets.size;
  }

  get isFiltering(): boolean {
    return this.#stage > 0;
  }

  /** With this, a history can skip the targets that would not pass, before it makes their reports. */
  readonly wanted: TargetFilter = {
    has: (id) => !this.isFiltering || this.#targets.has(id) || this.#pinned.includes(id),
    covers: (lon, lat) => this.#isWithin(lon, lat, STAGES[this.#stage].reach),
  };

  covers({ view }: ViewSettings): boolean {
    if (!this.isFiltering) return true;
    const { pan, zoom: slack } = STAGES[this.#stage];
    const { zoom = -Infinity, width = 0, height = 0 } = this.#viewport?.view ?? {};
    const isNoLarger = Math.hypot(view.width, view.height) <= (1 + pan) * Math.hypot(width, height);
    return isNoLarger && Math.abs(view.zoom - zoom) <= slack && this.#isWithin(view.lon, view.lat, pan);
  }

  /** Adds the reports that pass to the traffic, which is next shown at `time`. */
  feed(reports: Report[], time: number): void {
    for (const report of reports) if (this.#passes(report, time)) this.#traffic.add([report], time);
  }

  #passes(report: Report, time: number): boolean {
    const targets = this.#targets;
    if (targets.has(report.id)) {
      if (isFix(report)) targets.set(report.id, report);
      return true;
    }
    if (!this.#pinned.includes(report.id)) {
      // An edit may come before its target is near, so it passes as long as there is plenty of room.
      if (!(report.edits ? targets.size < this.#limit / 2 || !this.isFiltering : this.#isNear(report))) return false;
      if (targets.size >= this.#limit) {
        this.#makeRoom(Math.min(report.time, time));
        if (!this.#isNear(report)) return false;
        this.hasOverflowed ||= targets.size >= this.#limit;
        if (targets.size >= this.#limit) return false;
      }
    }
    targets.set(report.id, report);
    return true;
  }

  get #limit(): number {
    const isAnywhere = !this.isFiltering || !this.#viewport;
    return isAnywhere ? Math.min(this.capacity, this.#maxUnfiltered) : this.capacity;
  }

  #makeRoom(time: number): void {
    if (this.#stage === STAGES.length - 1 && time - this.#prunedAt < PRUNE_S) return;
    this.#prunedAt = time;
    const isFull = () => this.#targets.size >= (1 - ENOUGH_ROOM) * this.#limit;
    this.#forget(({ id }) => this.#traffic.isGone(id, time));
    if (this.isFiltering && isFull()) this.#forget((last) => !this.#isNear(last));
    while (isFull() && this.#stage < STAGES.length - 1) {
      this.#stage++;
      this.#forget((last) => !this.#isNear(last));
    }
  }

  #forget(isUnwanted: (last: Report) => boolean): void {
    for (const [id, last] of this.#targets) {
      if (this.#pinned.includes(id) || !isUnwanted(last)) continue;
      this.#targets.delete(id);
      this.#traffic.delete(id);
    }
  }

  #isNear(report: Report): boolean {
    return !this.isFiltering || (isFix(report) && this.#isWithin(report.lon, report.lat, STAGES[this.#stage].reach));
  }

  #isWithin(lon: number, lat: number, diagonals: number): boolean {
    if (!this.#viewport) return true;
    const radius = diagonals * this.#diagonal;
    // Most places are ruled out by their longitude, which needs no projection.
    const east = wrap((lon - this.#viewport.view.lon) / 360);
    if (Math.abs(east) > radius) return false;
    return east ** 2 + (toWorld(lon, lat)[1] - this.#viewport.center[1]) ** 2 <= radius ** 2;
  }
}
