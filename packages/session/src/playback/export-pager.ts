import { type Fix, isFix, type Report } from '@datablock/core';
import type { History } from '@datablock/history';
import type { ReportPage, ReportRequest } from '@datablock/proto';
import { type Reader, timeSliced } from './time-sliced.ts';

/** A page ends once it holds so many reports, about 200 kB, or once so many have been searched. */
const PAGE = { reports: 2000, searched: 100_000 };
/** At most this many targets are remembered as being inside the area. */
const MAX_INSIDE = 100_000;
/** This time is shorter than any feed can resolve, and longer than the rounding error of a date in a double. */
const EPSILON_S = 1e-5;

/** The pager answers one viewer's requests to export a span of time, a page of reports at a time. */
export class ExportPager {
  readonly #history: History | undefined;
  readonly #reader: Reader;
  #tag: number | undefined;
  /** A report with no position belongs to an area if its target's last fix did. */
  readonly #inside = new Set<string>();

  constructor(history: History | undefined, reader: Reader) {
    this.#history = history;
    this.#reader = reader;
  }

  async page({ tag, from, to, skip, ids, bounds }: ReportRequest): Promise<ReportPage> {
    if (tag !== this.#tag || this.#inside.size > MAX_INSIDE) this.#inside.clear();
    this.#tag = tag;
    const wanted = new Set(ids);
    const reports: Report[] = [];
    let searched = 0;
    const slices = timeSliced(() => this.#history?.read(from - EPSILON_S, to), this.#reader);
    for await (const instant of instantsOf(slices, from)) {
      const { time } = instant[0];
      if (searched >= PAGE.searched) return { tag, reports, next: { from: time, skip: 0 } };
      for (let i = time === from ? skip : 0; i < instant.length; i++, searched++) {
        if (reports.length === PAGE.reports) return { tag, reports, next: { from: time, skip: i } };
        const report = instant[i];
        if ((wanted.size === 0 || wanted.has(report.id)) && this.#isInArea(report, bounds)) reports.push(report);
      }
    }
    return { tag, reports };
  }

  #isInArea(report: Report, bounds: number[]): boolean {
    if (bounds.length === 0) return true;
    if (isFix(report)) {
      if (isWithin(report, bounds)) this.#inside.add(report.id);
      else this.#inside.delete(report.id);
    }
    return this.#inside.has(report.id);
  }
}

const isWithin = ({ lon, lat }: Fix, [west, south, east, north]: number[]) =>
  lat >= south && lat <= north && (west <= east ? lon >= west && lon <= east : lon >= west || lon <= east);

/** Yields the reports of each instant sorted by id, so that a page can resume in the middle of an instant. */
async function* instantsOf(batches: AsyncIterable<Report[]>, from: number): AsyncGenerator<Report[]> {
  const byId = (a: Report, b: Report) => (a.id < b.id ? -1 : a.id > b.id ? 1 : 0);
  let instant: Report[] = [];
  for await (const reports of batches) {
    for (const report of reports) {
      if (instant.length > 0 && report.time !== instant[0].time) {
        yield instant.sort(byId);
        instant = [];
      }
      if (report.time >= from) instant.push(report);
    }
  }
  if (instant.length > 0) yield instant.sort(byId);
}
