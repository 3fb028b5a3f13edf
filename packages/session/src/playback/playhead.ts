import {
  clamp,
  DEFAULT_EXPIRY,
  type Expiry,
  type LookUp,
  ReplayTraffic,
  type Report,
  type Settings,
} from '@datablock/core';
import { type History, MIN_BIN_S, timeExtentOf } from '@datablock/history';
import { lookBack } from './look-back.ts';
import { type MemoryAccount, PlayheadMemory } from './playhead-memory.ts';
import { type Reader, timeSliced } from './time-sliced.ts';
import { MAX_UNFILTERED, ViewportFilter } from './viewport-filter.ts';

/** Light traffic is not downsampled. A seek counts reports a second of traffic, and playing a second of watching. */
const LIGHT_RATE = { seeking: 30, playing: 2000 };
/** Downsampling leaves at most this many seconds between fixes, or an aircraft would seem to report rarely. */
const MAX_SPACING_S = 20;
/** Fast playback is downsampled to this many fixes of a target for each second of watching. */
const FIXES_PER_VIEWER_S = 2;
/** Reports within this many seconds of a seek's time are never downsampled. */
const FULL_DETAIL_S = { sketch: 3, draft: 8, full: 8 };
/** Beyond this many reports a second, only the targets near the view are tracked. */
const HEAVY_RATE = 2000;
/** In heavy traffic, so many reports are read ahead, and so many behind at each level of detail. */
const HEAVY_READ = { ahead: 250_000, sketch: 300_000, draft: 1_000_000, full: 6_000_000 };
/**
 * A sketch is made above this many reports a second. Unless traffic is heavy, it reads so many reports behind and
 * ahead, and at least so many seconds.
 */
const SKETCH = { rate: 100, behind: 20_000, behindS: 20, ahead: 5000, aheadS: 3 };
/** The search for parked targets reads at most so many fixes. */
const PARKED_READ = { sketch: 0, draft: 100_000, full: 10_000_000 };
/** The peak rate is measured over these seconds around a time, which is as far as a seek reads. */
const RATE_WINDOW_S = { behind: 600, ahead: 300 };
/** A snapshot is tracked whole up to this many fixes, and its stale targets stay for these seconds past its end. */
const SNAPSHOT = { fixes: 30_000, heldS: 10 };
/** At most this many targets are tracked around a view, in heavy traffic and in other traffic. */
const MAX_TARGETS = { heavy: 5000, other: 12_000 };
/** A target takes about so many bytes with its trail, or in a snapshot without one. So does a track that is read ahead. */
const BYTES = { target: 8000, inSnapshot: 3000, track: 400 };
/** Targets may take this share of a playhead's memory. The rest is for reading ahead. */
const TARGETS_SHARE = 0.75;
/** A playhead is made afresh once it has so many times its allowance, or is thinned and could have so many times more. */
const REBALANCE = { excess: 1.25, room: 2 };
/** However little memory is left, a playhead reads this many seconds ahead. */
const MIN_AHEAD_S = 2;
/** A read of up to this many reports is short. */
const SHORT_READ = 20_000;

/** Returns a history's mean number of reports a second, leaving out its gaps. */
function reportRateOf({ start, end, counts }: History): number {
  const filled = counts.filter((count) => count > 0);
  const seconds = ((end - start) * filled.length) / counts.length;
  return seconds > 0 ? filled.reduce((sum, count) => sum + count) / seconds : Infinity;
}

/** Returns the reports a second in the busiest bin of the history within a few minutes of a time. */
function peakRateOf({ start, end, counts, survey }: History, time: number): number {
  if (survey?.isSnapshot && counts.reduce((sum, count) => sum + count) <= SNAPSHOT.fixes) return 0;
  const seconds = Math.max((end - start) / counts.length, MIN_BIN_S);
  const binAt = (time: number) => clamp(Math.floor((time - start) / seconds), 0, counts.length - 1);
  return Math.max(...counts.slice(binAt(time - RATE_WINDOW_S.behind), binAt(time + RATE_WINDOW_S.ahead) + 1)) / seconds;
}

/** A sketch answers a seek from the latest reports. A draft has trails and rare targets, and the full picture parked ones. */
export type Detail = 'sketch' | 'draft' | 'full';

interface PlayheadOptions {
  causal?: boolean;
  expiry?: Expiry;
  lookUp?: LookUp;
  /** For a viewer, the playhead skips work that nobody would see. */
  viewer?: { settings: Settings | undefined; detail: Detail; memory?: MemoryAccount };
  reader?: Reader;
}

/** A playhead feeds a history's reports to a tracker. It only moves forwards, so a seek makes a new one. */
export class Playhead {
  readonly traffic: ReplayTraffic;
  /** Only a viewer's playhead has a filter, and a limit on its memory. */
  readonly #filter: ViewportFilter | undefined;
  readonly #memory: MemoryAccount;
  readonly #reader: Reader;
  readonly #history: History;
  readonly #causal: boolean;
  readonly #expiry: Expiry;
  readonly #from: number;
  /** The peak rate decides how much is downsampled or filtered. It is 0 without a viewer, so that all is tracked. */
  readonly #peakRate: number;
  readonly #isHeavy: boolean;
  readonly #maxTargets: number;
  readonly #lookBackS: number;
  readonly #detail: Detail;
  /** A snapshot is read all at once, so that its last picture has every target, however stale or misdated. */
  readonly #isSnapshot: boolean;
  /** This is the time that is shown, or is being moved to. */
  #time: number;
  /** This was the filter's capacity when the lack of memory first cost a target. */
  #thinnedTo: number | undefined;
  #hasMoved = false;
  #lacksParked = false;
  #readUntil: number;
  #downsampled = { from: Infinity, until: -Infinity, spacing: 0 };
  #mark: number | undefined;
  #isClosed = false;

  constructor(
    history: History,
    from: number,
    { causal = false, expiry = DEFAULT_EXPIRY, lookUp, viewer, reader }: PlayheadOptions = {},
  ) {
    this.#isSnapshot = !causal && !!history.survey?.isSnapshot && from <= history.end;
    const heldUntil = this.#isSnapshot ? history.end + SNAPSHOT.heldS : undefined;
    // The mean rate depends on later reports, so a causal replay ignores it and takes the longest warm-up.
    this.traffic = new ReplayTraffic({
      causal,
      expiry,
      lookUp,
      reportRate: causal ? 0 : reportRateOf(history),
      heldUntil,
    });
    this.#history = history;
    this.#causal = causal;
    this.#expiry = expiry;
    this.#time = this.#from = from;
    this.#reader = { ...reader, isCancelled: () => this.#isClosed };
    this.#memory = viewer?.memory ?? new PlayheadMemory(viewer ? undefined : Infinity).openAccount();
    this.#peakRate = viewer ? peakRateOf(history, from) : 0;
    const detail = viewer?.detail ?? 'full';
    this.#detail = detail === 'sketch' && (this.#peakRate <= SKETCH.rate || this.#isSnapshot) ? 'draft' : detail;
    const isHeavy = (this.#isHeavy = this.#peakRate > HEAVY_RATE);
    const maxUnfiltered = this.#isSnapshot && !isHeavy ? SNAPSHOT.fixes : MAX_UNFILTERED;
    this.#maxTargets = Math.max(isHeavy ? MAX_TARGETS.heavy : MAX_TARGETS.other, maxUnfiltered);
    this.#filter = viewer && new ViewportFilter(this.traffic, { settings: viewer.settings, isHeavy, maxUnfiltered });
    this.#lookBackS = this.#lookBack(this.#detail);
    this.#readUntil = this.#isSnapshot ? timeExtentOf(history).start - 1 : from - this.#lookBackS;
  }

  /** The notice tells the viewer what is left out. */
  get notice(): string | undefined {
    if (!this.#filter?.isFiltering) return undefined;
    const most = (this.#thinnedTo === undefined ? this.#maxTargets : this.#filter.size).toLocaleString('en');
    return this.#thinnedTo === undefined
      ? `Traffic this heavy is replayed only around the view, and only ${most} targets of it.`
      : `So many viewers are rewinding that the server replays only ${most} targets around the view for you.`;
  }

  covers(settings: Settings): boolean {
    return this.#filter?.covers(settings) ?? true;
  }

  /**
   * A seek is needed if it is less work than reading on, if the traffic there has become heavy or light, or if this
   * viewer's share of memory has changed much.
   */
  needsSeekTo(time: number): boolean {
    const rate = peakRateOf(this.#history, time);
    if (time - this.#readUntil > this.#lookBack('draft')) return true;
    const hasExcess = this.#bytes > REBALANCE.excess * this.#memory.allowance() + MIN_AHEAD_S * rate * BYTES.track;
    if (hasExcess || this.#capacity > REBALANCE.room * (this.#thinnedTo ?? Infinity)) return true;
    return this.#isHeavy ? rate < HEAVY_RATE / 2 : rate > HEAVY_RATE;
  }

  /** Returns the detail of the playhead that should take over from this one, if one should. */
  wantedDetail(time: number, speed: number): Detail | undefined {
    if (this.#detail === 'sketch' && !this.#isHeavy) return 'draft';
    return this.#needsMoreDetail(time, speed) ? 'full' : undefined;
  }

  /** More detail is needed if downsampling would show at this speed, or if targets that report rarely may be missing. */
  #needsMoreDetail(time: number, speed: number): boolean {
    const wantedSince = Math.max(time - this.#lookBack('full'), this.#history.start);
    if (speed <= FIXES_PER_VIEWER_S && this.#from - this.#lookBackS > wantedSince) return true;
    if (speed <= FIXES_PER_VIEWER_S && this.#lacksParked) return true;
    const { from, until, spacing } = this.#downsampled;
    return time < until && (speed === 0 ? time > from : spacing > 2 * this.#spacingAt(speed));
  }

  async moveTo(time: number, speed: number): Promise<void> {
    if (this.#isClosed) return;
    const { end, growing } = this.#history;
    this.#time = time;
    const ahead = this.#lookAhead(speed);
    const until = Math.min(this.traffic.wantedUntil(time, speed), time + ahead, growing ? end : Infinity);
    if (!this.#hasMoved) await this.#addParked();
    await this.#addLateReports();
    if (this.#isSnapshot) await this.#read(timeExtentOf(this.#history).end, 0);
    const coarse = this.#peakRate > LIGHT_RATE.seeking ? MAX_SPACING_S : 0;
    if (coarse) {
      await this.#read(Math.min(this.#from - FULL_DETAIL_S[this.#detail], until), coarse);
      await this.#read(Math.min(this.#from + FULL_DETAIL_S[this.#detail], until), 0);
    }
    const isFirstPicture = !this.#hasMoved && (this.#detail !== 'full' || speed === 0);
    await this.#read(until, isFirstPicture ? coarse : this.#spacingAt(speed));
    if (this.#isClosed) return;
    this.#hasMoved = true;
    const known = Math.min(until, this.#readUntil);
    // A causal replay is not told that no reports follow, since that is knowledge of the future.
    if (!this.#causal) this.traffic.finish(known >= end && !growing ? Infinity : known);
    this.traffic.advance(time);
    this.#charge();
  }

  /** Closing stops any reading, and gives the memory back. */
  close(): void {
    this.#isClosed = true;
    this.#charge();
  }

  get #bytesOfTarget(): number {
    return this.#isSnapshot ? BYTES.inSnapshot : BYTES.target;
  }

  get #bytes(): number {
    return (this.#filter?.size ?? 0) * this.#bytesOfTarget + this.traffic.buffered * BYTES.track;
  }

  get #capacity(): number {
    return Math.min(Math.floor((TARGETS_SHARE * this.#memory.allowance()) / this.#bytesOfTarget), this.#maxTargets);
  }

  #charge(): void {
    this.#memory.charge(this, this.#isClosed ? 0 : this.#bytes);
  }

  /** Reading ahead stops when the memory is used up. */
  #isFullAt(time: number): boolean {
    return time > this.#time + MIN_AHEAD_S && this.#bytes >= this.#memory.allowance();
  }

  #lookBack(detail: Detail): number {
    const sketched = Math.max(SKETCH.behind, SKETCH.behindS * this.#peakRate);
    const reports = this.#isHeavy ? HEAVY_READ[detail] : detail === 'sketch' ? sketched : Infinity;
    return Math.min(this.traffic.warmUp, reports / this.#peakRate);
  }

  #lookAhead(speed: number): number {
    const most = this.#isHeavy ? HEAVY_READ.ahead / this.#peakRate : Infinity;
    if (this.#detail !== 'sketch') return most;
    return Math.min(Math.max(SKETCH.ahead / this.#peakRate, SKETCH.aheadS * Math.max(speed, 1)), most);
  }

  #spacingAt(speed: number): number {
    const isLight = speed <= FIXES_PER_VIEWER_S || this.#peakRate * speed <= LIGHT_RATE.playing;
    return isLight ? 0 : Math.min(speed / FIXES_PER_VIEWER_S, MAX_SPACING_S);
  }

  async #read(until: number, spacing: number): Promise<void> {
    const after = this.#readUntil;
    if (until <= after || this.#isClosed || this.#isFullAt(after)) return;
    const read = () => this.#history.read(after, until, { spacing, wanted: this.#filter?.wanted });
    const length = (until - after) * this.#peakRate > SHORT_READ ? 'long' : 'short';
    for await (const reports of timeSliced(read, this.#reader, length)) {
      // Reports before the next may have been merged into later ones, so a read that stops here resumes earlier.
      const resumeAt = (reports.at(0)?.time ?? -Infinity) - spacing - 1e-3;
      if (resumeAt > after && this.#isFullAt(resumeAt)) {
        until = resumeAt;
        break;
      }
      this.#add(reports);
    }
    this.#readUntil = until;
    if (spacing === 0 || until <= this.#from) return;
    const last = this.#downsampled;
    this.#downsampled = { from: Math.min(last.from, after), until, spacing: Math.max(last.spacing, spacing) };
  }

  async #addParked(): Promise<void> {
    // Where a seek cannot even read back to every moving target, it does not search further for parked ones.
    const isTooHeavy = this.#lookBack('full') < this.traffic.warmUp;
    const { reports, isComplete } = await lookBack(this.#history, {
      ...this.#reader,
      expiry: this.#expiry,
      time: this.#from,
      until: this.#readUntil,
      budget: isTooHeavy ? 0 : PARKED_READ[this.#detail],
    });
    this.#lacksParked = this.#detail !== 'full' && !isComplete;
    for await (const slice of timeSliced(() => [reports], this.#reader, 'short')) this.#add(slice);
  }

  async #addLateReports(): Promise<void> {
    const arrivals = await this.#history.arrivals?.(this.#readUntil - this.#lookBackS, this.#readUntil, this.#mark);
    if (!arrivals) return;
    this.#mark = arrivals.mark;
    for await (const reports of timeSliced(() => arrivals.batches, this.#reader, 'short')) this.#add(reports);
  }

  #add(reports: Report[]): void {
    const { end } = this.#history;
    if (this.#isSnapshot) reports = reports.map((report) => (report.time > end ? { ...report, time: end } : report));
    const filter = this.#filter;
    if (!filter) return this.traffic.add(reports, this.#time);
    const [capacity, wasFiltering] = [(filter.capacity = this.#capacity), filter.isFiltering];
    filter.feed(reports, this.#time);
    const isCrowdedOut = filter.isFiltering && !wasFiltering && capacity < MAX_UNFILTERED;
    if (isCrowdedOut || (filter.hasOverflowed && capacity < this.#maxTargets)) this.#thinnedTo ??= capacity;
    this.#charge();
  }
}
