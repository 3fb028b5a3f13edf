import type { ReceiverCoverage, Expiry, LookUp, OwnFieldSpecs, Report } from '@datablock/core';
import { InputError, OsmAndReader, parsePushBody } from '@datablock/feeds';
import type { SourceStatus } from '@datablock/proto';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { filter, interval, mergeMap, type Observable, Subscription, timer } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { clockShift, monotonicNow, now } from '../clock.ts';
import { HttpError, ignoreError, messageOf } from '../errors.ts';
import type { ServerEvent } from '../events.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import { runSteps, SerialQueue } from '../steps.ts';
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
/**
 * Bodies above this many bytes are read one at a time, since the reports of each need much memory. Between its turns,
 * such a body waits up to so many seconds for the smaller ones, so that an upload cannot hold up a live feed.
 */
const LARGE_BODY = { bytes: 2 ** 20, waitS: 0.1 };
/** A body's reports are published in batches of this many, between which the thread does its other work. */
const BATCH = 1000;
/** A sender's lag is put down to a step of the server's clock if the step is this long, and matches it this closely. */
const STEP_MATCH_S = { min: 30, tolerance: 10 };

/** This service publishes the sources' reports, pushed ones and edits to the bus, and feeds the live tracker from the bus. */
export class IngestService {
  readonly live: LiveTracker;
  readonly takesPushes: boolean;
  readonly events$: Observable<ServerEvent>;
  readonly #ownFields: () => OwnFieldSpecs | undefined;
  readonly #bus: Bus;
  readonly #relay: SourceRelay;
  readonly #pushStatus: SourceStatus = { name: 'push', state: 'live' };
  readonly #lateSenders = new LateSenders();
  readonly #phones = new OsmAndReader((id) => this.live.traffic.track(id)?.identity.emergency === 'distress');
  readonly #largeBodies = new SerialQueue();
  readonly #subscriptions = new Subscription();
  #isCaughtUp = false;
  #smallBodies = 0;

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
    this.takesPushes = sources.length < addresses.length;
    const pushStatus = () => (this.takesPushes ? [{ ...this.#pushStatus }] : []);
    this.live = new LiveTracker(() => [...this.#relay.sources, ...pushStatus(), ...bus.sources], expiry, lookUp);
    // What a server reads from the bus as it starts is no news.
    this.events$ = this.live.edited$.pipe(
      filter(() => this.#isCaughtUp),
      mergeMap(editEvents),
    );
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
      if (this.takesPushes) this.#subscriptions.add(interval(JUDGE_SENDERS_MS).subscribe(() => this.#judgeSenders()));
      this.#subscriptions.add(interval(REPEAT_EDITS_MS).subscribe(() => this.#repeatEdits()));
      this.#relay.start();
    });
  }

  async stop(): Promise<void> {
    await this.#relay.stop();
    this.#subscriptions.unsubscribe();
    this.live.close();
  }

  /** Returns the number of reports in a pushed body. A phone's request has its `query`. */
  push(body: Uint8Array, query?: URLSearchParams): Promise<number> {
    const push = async (pause: () => Promise<unknown>) => {
      const [text, time, specs] = [new TextDecoder().decode(body), now(), this.#ownFields()];
      const steps = query ? this.#phones.read({ query, body: text }, time, specs) : parsePushBody(text, time, specs);
      const reports = await runSteps(steps, { spend: (turn) => pause().then(turn) }).catch((error: unknown) => {
        throw error instanceof InputError ? new HttpError(400, error.message) : error;
      });
      await this.#publish(reports, pause);
      return reports.length;
    };
    if (body.length > LARGE_BODY.bytes) return this.#largeBodies.run(() => push(() => this.#giveWay()));
    this.#smallBodies++;
    return push(nextTurn).finally(() => this.#smallBodies--);
  }

  async edit(id: string, body: string): Promise<void> {
    const report = editReport(id, body, this.#ownFields() ?? {}, this.live.traffic, now());
    await this.#bus.publish([report]).catch((error: unknown) => {
      throw new HttpError(503, `The edit may not have been stored, so send it again: ${messageOf(error)}`);
    });
  }

  async #giveWay(): Promise<void> {
    const until = monotonicNow() + LARGE_BODY.waitS;
    await nextTurn();
    while (this.#smallBodies > 0 && monotonicNow() < until) await sleep(1);
  }

  /** Whichever server is first does this for all. If the bus is down, the edits are still due the next time. */
  #repeatEdits(): void {
    const { traffic } = this.live;
    const repeats = this.#isCaughtUp ? traffic.edits.repeats(now()).filter(({ id }) => traffic.track(id)) : [];
    if (repeats.length > 0) this.#bus.publish(repeats).catch(ignoreError);
  }

  /** Pushed reports are not queued while the bus is down, because their sender gets an error and can retry. */
  async #publish(reports: Report[], pause: () => Promise<unknown>): Promise<void> {
    const time = (this.#pushStatus.lastHeard = now());
    const shift = clockShift();
    for (const report of reports) {
      report.time = serverTimeOf(report, time, shift);
      report.source = this.#pushStatus.name;
    }
    reports.sort((a, b) => a.time - b.time);
    let taken = 0;
    for (let at = 0; at < reports.length; at += BATCH) {
      if (at > 0) await pause();
      const admitted = this.live.admit(reports.slice(at, at + BATCH));
      this.#lateSenders.observe(admitted, time);
      await this.#bus.publish(admitted).catch((error: unknown) => {
        throw new HttpError(503, `The reports may not have been stored, so send them again: ${messageOf(error)}`);
      });
      metrics.sourceReports.inc({ source: this.#pushStatus.name }, admitted.length);
      taken += admitted.length;
    }
    if (taken < reports.length)
      throw new HttpError(429, `${TARGET_LIMIT_NOTICE} It took ${taken} of these ${reports.length} reports.`);
  }

  #judgeSenders(): void {
    const { traffic } = this.live;
    const problem = this.#lateSenders.problem(now(), (id) => traffic.track(id) !== undefined);
    if (problem && problem !== this.#pushStatus.problem) log.warn({ source: 'push' }, `push: ${problem}`);
    this.#pushStatus.problem = problem;
  }
}

/** A future time becomes now. An old one is kept, as phones queue fixes offline, unless a clock's fault explains it. */
function serverTimeOf(report: Report, now: number, shift: number): number {
  const missedStep = shift >= STEP_MATCH_S.min && Math.abs(now - shift - report.time) < STEP_MATCH_S.tolerance;
  const time = Math.min(report.time + (missedStep ? shift : 0), now);
  return undoGpsRollover(time === report.time ? report : { ...report, time }, now).time;
}
