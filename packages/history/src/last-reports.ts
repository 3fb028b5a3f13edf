import {
  type Edit,
  type Expiry,
  IDENTITY_FIELDS,
  isFix,
  MAX_OLD_TARGETS,
  MAX_SILENCE_S,
  type Report,
} from '@datablock/core';

/** Three fixes show whether a target that reports no speed was standing. */
const MAX_FIXES = 3;
const MAX_EDITS = 50_000;
/** The oldest are dropped in one go, once there are this many times too many. */
const EXCESS = 1.25;

interface Tail {
  /** The fixes are in time order. */
  fixes: Report[];
  /** This is the newest report, with every identity field that an earlier one had. */
  last: Report;
}

/** The last few reports of each target that may stay long after them are enough to track it again. */
export class LastReports {
  readonly #tails = new Map<string, Tail>();
  /** Whatever a target's kind, the report that last stated the newest edit of each of its fields is kept. */
  readonly #edits = new Map<string, { report: Report; editedAt: number }>();
  readonly #lastingKinds: Set<string>;

  constructor(expiry: Expiry) {
    const lasting = Object.entries(expiry).filter(
      ([, times]) => Math.max(times.moving, times.standing) > MAX_SILENCE_S,
    );
    this.#lastingKinds = new Set(lasting.map(([kind]) => kind));
  }

  get size(): number {
    return this.#tails.size + this.#edits.size;
  }

  /** The reports are in time order. */
  get reports(): Report[] {
    const tails = [...this.#tails.values()];
    return [...tails.flatMap(({ fixes, last }) => [...fixes, last]), ...this.#editReports].sort(
      (a, b) => a.time - b.time,
    );
  }

  get #editReports(): Report[] {
    return [...new Set(Array.from(this.#edits.values(), ({ report }) => report))];
  }

  /** A report of no kind may be of any. */
  wants({ kind }: Report): boolean {
    return kind === undefined || this.#lastingKinds.has(kind);
  }

  /** The reports may come in any order. Beyond the number of old targets that are shown, the oldest are dropped. */
  add(reports: Iterable<Report>): void {
    for (const report of reports) {
      if (report.edits) this.#addEdits(report, report.edits);
      else if (this.wants(report)) this.#add(report);
    }
    if (this.#edits.size > EXCESS * MAX_EDITS) {
      const newestFirst = [...this.#edits].sort(([, a], [, b]) => b.report.time - a.report.time);
      for (const [key] of newestFirst.slice(MAX_EDITS)) this.#edits.delete(key);
    }
    if (this.#tails.size <= EXCESS * MAX_OLD_TARGETS) return;
    const newestFirst = [...this.#tails.values()].sort((a, b) => b.last.time - a.last.time);
    for (const { last } of newestFirst.slice(MAX_OLD_TARGETS)) this.#tails.delete(last.id);
  }

  /** Adds the reports of an earlier time, for the targets that do not yet have enough. */
  addEarlier(earlier: LastReports): void {
    const needed = [...earlier.#tails].filter(([id]) => (this.#tails.get(id)?.fixes.length ?? 0) < MAX_FIXES);
    this.add(needed.flatMap(([, { fixes, last }]) => [...fixes, last]));
    this.add(earlier.#editReports);
  }

  #addEdits(report: Report, edits: readonly Edit[]): void {
    for (const { field, time: editedAt } of edits) {
      const key = `${field} ${report.id}`;
      const held = this.#edits.get(key);
      if (!held || (editedAt - held.editedAt || report.time - held.report.time) >= 0)
        this.#edits.set(key, { report, editedAt });
    }
  }

  #add(report: Report): void {
    let tail = this.#tails.get(report.id);
    if (!tail) this.#tails.set(report.id, (tail = { fixes: [], last: report }));
    const { fixes, last } = tail;
    tail.last = report.time >= last.time ? withIdentityOf(last, report) : withIdentityOf(report, last);
    if (!isFix(report) || fixes.some(({ time }) => time === report.time)) return;
    fixes.splice(fixes.findLastIndex(({ time }) => time < report.time) + 1, 0, report);
    if (fixes.length > MAX_FIXES) fixes.shift();
  }
}

function withIdentityOf(earlier: Report, report: Report): Report {
  for (const field of IDENTITY_FIELDS)
    if (earlier[field] !== undefined && report[field] === undefined) report = { ...report, [field]: earlier[field] };
  return earlier.own && earlier !== report ? { ...report, own: { ...earlier.own, ...report.own } } : report;
}
