import { emergencyOf, IDENTITY_FIELDS, isFix, type Report, type Steps } from '@datablock/core';

/** A fix's time may differ this much between polls, because older receivers give its age in whole seconds. */
const TIME_TOLERANCE_S = 1;
/** Feeds drop a vehicle for a snapshot or two now and then, so it is withdrawn only after this many in a row. */
const MAX_ABSENCES = 3;
/** A vehicle that stays listed without a new fix gets a heartbeat after this many seconds. */
const HEARTBEAT_S = 60;
const STEP_REPORTS = 200;

/** Each poll lists the latest fix of every target, new or not. The differ passes on only what has changed. */
export class SnapshotDiffer {
  /** The last poll's reports are kept by position and id, with the times at which they were first passed on. */
  #seen = new Map<string, Report[]>();
  /** The roster has the vehicles of the latest full snapshots, with the time of the last report passed on for each. */
  readonly #roster = new Map<string, { time: number; absences: number }>();
  #lastClock: number | undefined;

  /** A repeated fix may bring a changed field, such as a squawk. That is passed on alone, at the poll's `clock`. */
  *changes(poll: Report[], clock?: number): Steps<Report[]> {
    const before = this.#seen;
    this.#seen = new Map();
    const changes: Report[] = [];
    for (let at = 0; at < poll.length; at += STEP_REPORTS) {
      changes.push(
        ...poll.slice(at, at + STEP_REPORTS).flatMap((report) => this.#changeOf(report, before, clock) ?? []),
      );
      yield;
    }
    return changes;
  }

  #changeOf(report: Report, before: Map<string, Report[]>, clock: number | undefined): Report | undefined {
    const { id, lat, lon, time } = report;
    const key = `${lat} ${lon} ${id}`;
    const earlier = before.get(key)?.find((other) => Math.abs(other.time - time) <= TIME_TOLERANCE_S);
    const seen = this.#seen.get(key) ?? [];
    seen.push(earlier ? { ...report, time: earlier.time } : report);
    this.#seen.set(key, seen);
    if (!earlier) return report;

    const changed = IDENTITY_FIELDS.filter((key) => report[key] !== undefined && report[key] !== earlier[key]);
    const hasNewOwn = report.own && JSON.stringify(report.own) !== JSON.stringify(earlier.own);
    // The tracker ends an emergency that an entry of a snapshot leaves out.
    const endsEmergency = report.snapshot && emergencyOf(earlier) && !emergencyOf(report);
    if (changed.length === 0 && !endsEmergency && !hasNewOwn) return undefined;
    const fields = {
      ...Object.fromEntries(changed.map((field) => [field, report[field]])),
      ...(hasNewOwn && { own: report.own }),
    };
    const change = { id, kind: report.kind, time: Math.max(clock ?? time, earlier.time), ...fields };
    const { snapshot, squawk, emergency } = report;
    return snapshot ? { ...change, snapshot, squawk, emergency } : change;
  }

  /** Returns heartbeats for the vehicles that a fleet's full snapshot still lists, and withdrawals of those it has dropped. */
  rollCall(poll: Report[], clock?: number): Report[] {
    if (clock !== undefined && clock === this.#lastClock) return [];
    this.#lastClock = clock;
    const time = clock ?? poll.reduce((newest, report) => Math.max(newest, report.time), -Infinity);
    const reports: Report[] = [];
    for (const entry of this.#roster.values()) entry.absences++;
    for (const report of poll) {
      if (!report.snapshot) continue;
      const { id, kind } = report;
      const passedOn = Math.max(report.time, this.#roster.get(id)?.time ?? -Infinity);
      const isDue = isFix(report) && time - passedOn >= HEARTBEAT_S;
      if (isDue) reports.push({ id, kind, time, snapshot: true });
      this.#roster.set(id, { time: isDue ? time : passedOn, absences: 0 });
    }
    for (const [id, entry] of this.#roster) {
      if (entry.absences < MAX_ABSENCES) continue;
      reports.push({ id, time: Math.max(time, entry.time), withdrawn: true });
      this.#roster.delete(id);
    }
    return reports;
  }
}
