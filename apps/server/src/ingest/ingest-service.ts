import type { ReceiverCoverage, Expiry, LookUp, OwnFieldSpecs, Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { filter, interval, mergeMap, type Observable, Subscription, timer } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { clockShift, now } from '../clock.ts';
import { HttpError, ignoreError, messageOf } from '../errors.ts';
import type { ServerEvent } from '../events.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import { clearancesOf, editEvents, editReport } from './edits.ts';
import { LiveTracker, TARGET_LIMIT_NOTICE } from './live-tracker.ts';
import { SourceRelay } from './relay.ts';
import { isPushAddress } from './sources/address.ts';
import { LateSenders, undoGpsRollover } from './sources/misdated.ts';
import { openSource } from './sources/open.ts';

/** Startup waits this long for the tracker to catch up with the bus. After that the page shows what is wrong. */
const CATCH_UP_TIMEOUT_MS = 5000;
/** Senders are judged at intervals, since with NATS their reports reach the tracker only after the push. */
const JUDGE_SENDERS_MS = 1000;
/** The server looks this often for edits that are due to be stated again. */
const REPEAT_EDITS_MS = 5000;
/** A sender's lag is put down to a step of the server's clock if the step is this long, and matches it this closely. */
const STEP_MATCH_S = { min: 30, tolerance: 10 };

/** This service publishes the sources' reports, pushed ones and edits to the bus, and feeds the live tracker from the bus. */
export class IngestService {
  readonly live: LiveTracker;
  readonly push?: (reports: Report[]) => Promise<void>;
  readonly events$: Observable<ServerEvent>;
  readonly #ownFields: () => OwnFieldSpecs | undefined;
  readonly #bus: Bus;
  readonly #relay: SourceRelay;
  readonly #pushStatus: SourceStatus = { name: 'push', state: 'live' };
  readonly #lateSenders = new LateSenders();
  readonly #subscriptions = new Subscription();
  #isCaughtUp = false;

  constructor(
    addresses: string[],
    bus: Bus,
    expiry?: Expiry,
    ownFields = (): OwnFieldSpecs | undefined => undefined,
    lookUp?: LookUp,
  ) {
    this.#ownFields = ownFields;
    const context = { ownFields, clearances: () => clearancesOf(this.live.traffic, ownFields() ?? {}) };
    const sources = addresses
      .filter((address) => !isPushAddress(address))
      .map((address) => openSource(address, context));
    this.#bus = bus;
    this.#relay = new SourceRelay(sources, bus);
    if (sources.length < addresses.length) this.push = (reports) => this.#push(reports);
    const pushStatus = () => (this.push ? [{ ...this.#pushStatus }] : []);
    this.live = new LiveTracker(() => [...this.#relay.sources, ...pushStatus(), ...bus.sources], expiry, lookUp);
    // What a server reads from the bus as it starts is no news.
    this.events$ = this.live.edited$.pipe(
      filter(() => this.#isCaughtUp),
      mergeMap(editEvents),
    );
  }

  get ownFields(): OwnFieldSpecs | undefined {
    return this.#ownFields();
  }

  coverages(): Promise<ReceiverCoverage[]> {
    return this.#relay.coverages();
  }

  isReady(): boolean {
    return this.#isCaughtUp;
  }

  async start(): Promise<void> {
    await new Promise((resolve) => {
      this.#subscriptions.add(this.live.subscribeTo(this.#bus, () => resolve((this.#isCaughtUp = true))));
      this.#subscriptions.add(timer(CATCH_UP_TIMEOUT_MS).subscribe(resolve));
      if (this.push) this.#subscriptions.add(interval(JUDGE_SENDERS_MS).subscribe(() => this.#judgeSenders()));
      this.#subscriptions.add(interval(REPEAT_EDITS_MS).subscribe(() => this.#repeatEdits()));
      this.#relay.start();
    });
  }

  async stop(): Promise<void> {
    await this.#relay.stop();
    this.#subscriptions.unsubscribe();
    this.live.close();
  }

  async edit(id: string, body: string): Promise<void> {
    const report = editReport(id, body, this.ownFields ?? {}, this.live.traffic, now());
    await this.#bus.publish([report]).catch((error: unknown) => {
      throw new HttpError(503, `The edit may not have been stored, so send it again: ${messageOf(error)}`);
    });
  }

  /** Whichever server is first does this for all. If the bus is down, the edits are still due the next time. */
  #repeatEdits(): void {
    const { traffic } = this.live;
    const repeats = this.#isCaughtUp ? traffic.edits.repeats(now()).filter(({ id }) => traffic.track(id)) : [];
    if (repeats.length > 0) this.#bus.publish(repeats).catch(ignoreError);
  }

  /** Pushed reports are not queued while the bus is down, because their sender gets an error and can retry. */
  async #push(reports: Report[]): Promise<void> {
    const time = (this.#pushStatus.lastHeard = now());
    const admitted = this.live
      .admit(reports)
      .map((report) => ({ ...onServerClock(report, time), source: this.#pushStatus.name }))
      .sort((a, b) => a.time - b.time);
    this.#lateSenders.observe(admitted, time);
    await this.#bus.publish(admitted).catch((error: unknown) => {
      throw new HttpError(503, `The reports may not have been stored, so send them again: ${messageOf(error)}`);
    });
    metrics.sourceReports.inc({ source: this.#pushStatus.name }, admitted.length);
    if (admitted.length < reports.length)
      throw new HttpError(429, `${TARGET_LIMIT_NOTICE} It took ${admitted.length} of these ${reports.length} reports.`);
  }

  #judgeSenders(): void {
    const { traffic } = this.live;
    const problem = this.#lateSenders.problem(now(), (id) => traffic.track(id) !== undefined);
    if (problem && problem !== this.#pushStatus.problem) log.warn({ source: 'push' }, `push: ${problem}`);
    this.#pushStatus.problem = problem;
  }
}

/** A future time becomes now. An old one is kept, as phones queue fixes offline, unless a clock's fault explains it. */
function onServerClock(report: Report, now: number): Report {
  const shift = clockShift();
  const missedStep = shift >= STEP_MATCH_S.min && Math.abs(now - shift - report.time) < STEP_MATCH_S.tolerance;
  const time = Math.min(report.time + (missedStep ? shift : 0), now);
  return undoGpsRollover(time === report.time ? report : { ...report, time }, now);
}
