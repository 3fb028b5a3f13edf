import { isFix, type Report } from '@datablock/core';
import { formatDuration } from '../../clock.ts';

/** A GPS receiver counts weeks in ten bits, so an old one dates its fixes a multiple of 1,024 weeks too early. */
const GPS_EPOCH_S = 1024 * 7 * 86_400;
/** A date counts as rolled over if correcting it brings it within this many seconds of now. */
const ROLLOVER_WINDOW_S = 30 * 86_400;
/** A fix is late after this many seconds. A sender that is shown is named only if its lag is as long as `suspect`. */
const LAG_S = { late: 60, suspect: 900 };
/** A sender is named for this long after its last late fix. */
const NAMED_FOR_S = 300;
const MAX_SENDERS = 1000;

export function undoGpsRollover(report: Report, now: number): Report {
  const missing = GPS_EPOCH_S * Math.round((now - report.time) / GPS_EPOCH_S);
  const isRolledOver = missing > 0 && Math.abs(report.time + missing - now) < ROLLOVER_WINDOW_S;
  return isRolledOver ? { ...report, time: Math.min(report.time + missing, now) } : report;
}

interface LateFix {
  time: number;
  arrival: number;
  /** A wrong clock keeps its lag from fix to fix. A backlog that is being uploaded catches up. */
  isSteady: boolean;
  /** A steady lag is kept as it was first measured, so that its jitter does not fill the log. */
  lag: number;
}

/** A late fix may be a true part of the past, so its time is kept, and users are told of its sender. */
export class LateSenders {
  readonly #newest = new Map<string, LateFix>();

  observe(reports: Report[], arrival: number): void {
    for (const report of reports) {
      const { id, time } = report;
      if (arrival - time <= LAG_S.late || !isFix(report)) continue;
      const last = this.#newest.get(id);
      if (last && time <= last.time) continue;
      const isSteady = !!last && Math.abs(arrival - last.arrival - (time - last.time)) <= (time - last.time) / 2;
      this.#newest.delete(id);
      this.#newest.set(id, { time, arrival, isSteady, lag: isSteady ? last.lag : arrival - time });
      if (this.#newest.size > MAX_SENDERS) this.#newest.delete(this.#newest.keys().next().value ?? id);
    }
    if (this.#newest.size === 0) return;
    for (const report of reports)
      if (isFix(report) && arrival - report.time <= LAG_S.late) this.#newest.delete(report.id);
  }

  /** The problem names the senders that lag steadily, and those whose fixes are too old to be shown. */
  problem(now: number, isShown: (id: string) => boolean = () => true): string | undefined {
    const named = [...this.#newest].filter(
      ([id, { arrival, isSteady, lag }]) =>
        Math.abs(now - arrival) < NAMED_FOR_S && ((isSteady && lag > LAG_S.suspect) || !isShown(id)),
    );
    if (named.length === 0) return undefined;
    // The first by id is named, so that the text stays the same while the senders take turns.
    const [id, { lag }] = named.reduce((first, other) => (other[0] < first[0] ? other : first));
    const others = named.length > 1 ? ' Other targets are late too.' : '';
    return `"${id}" dates its fixes ${formatDuration(lag)} in the past. Is its clock wrong?${others}`;
  }
}
