import { type Expiry, IDENTITY_FIELDS, isFix, MAX_OLD_TARGETS, MAX_SILENCE_S, type Report } from '@datablock/core';

/** Three fixes show whether a target that reports no speed was standing. */
const MAX_FIXES = 3;

interface Tail {
  /** The fixes are in time order. */
  fixes: Report[];
  /** This is the newest report, with every identity field that an earlier one had. */
  last: Report;
}

/** Returns the seconds for which some target may outlast its last report. */
export const longestStay = (expiry: Expiry) => Math.max(...Object.values(expiry).flatMap(Object.values<number>));

/** The last few reports of each target that may stay long after them are enough to track it again. */
export class LastReports {
  readonly #tails = new Map<string, Tail>();
  readonly #lastingKinds: Set<string>;

  constructor(expiry: Expiry) {
    const lasting = Object.entries(expiry).filter(
      ([, times]) => Math.max(times.moving, times.standing) > MAX_SILENCE_S,
    );
    this.#lastingKinds = new Set(lasting.map(([kind]) => kind));
  }

  get size(): number {
    return this.#tails.size;
  }

  /** The reports are in time order. */
  get reports(): Report[] {
    const tails = [...this.#tails.values()];
    return tails.flatMap(({ fixes, last }) => [...fixes, last]).sort((a, b) => a.time - b.time);
  }

  /** A report of no kind may be of any. */
  wants({ kind }: Report): boolean {
    return kind === undefined || this.#lastingKinds.has(kind);
  }

  /** The reports may come in any order. Beyond twice the number of old targets that are shown, the oldest are dropped. */
  add(reports: Iterable<Report>): void {
    for (const report of reports) if (this.wants(report)) this.#add(report);
    if (this.size <= 2 * MAX_OLD_TARGETS) return;
    const newestFirst = [...this.#tails.values()].sort((a, b) => b.last.time - a.last.time);
    for (const { last } of newestFirst.slice(MAX_OLD_TARGETS)) this.#tails.delete(last.id);
  }

  /** Adds the reports of an earlier time, for the targets that do not yet have enough. */
  addEarlier(earlier: LastReports): void {
    const needed = [...earlier.#tails].filter(([id]) => (this.#tails.get(id)?.fixes.length ?? 0) < MAX_FIXES);
    this.add(needed.flatMap(([, { fixes, last }]) => [...fixes, last]));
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
  return report;
}
