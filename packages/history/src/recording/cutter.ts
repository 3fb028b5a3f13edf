import type { Report } from '@datablock/core';

/** Packing this many takes a few hundredths of a second, and gives 500 busy targets a minute. */
export const MAX_IN_BLOCK = 32_768;
/** A smaller block is enough once it has this many seconds, reports, and reports for each target. */
const ENOUGH = { seconds: 60, reports: 256, perTarget: 12 };

/** Gathers reports into blocks: large enough to pack well, and small enough that a seek or damage costs little. */
export class BlockCutter {
  reports: Report[] = [];
  readonly #ids = new Set<string>();

  /** Returns a block's reports, if this one completes it. */
  add(report: Report): Report[] | undefined {
    const count = this.reports.push(report);
    this.#ids.add(report.id);
    const isEnough =
      count >= Math.max(ENOUGH.reports, ENOUGH.perTarget * this.#ids.size) &&
      report.time - this.reports[0].time >= ENOUGH.seconds;
    return isEnough || count >= MAX_IN_BLOCK ? this.take() : undefined;
  }

  take(): Report[] {
    const { reports } = this;
    this.reports = [];
    this.#ids.clear();
    return reports;
  }
}
