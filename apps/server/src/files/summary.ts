import { isFix } from '@datablock/core';
import type { ReportReader, TableDescription } from '@datablock/feeds';
import { type FileOptions, readReports } from './read.ts';

/** The summary counts positions as they are read and keeps none, so a file of any size fits in memory. */
export async function summarizeFile(path: string, options: FileOptions = {}) {
  const ids = new Set<string>();
  const formats = new Set<string | undefined>();
  /** A folder's tables may share their columns, so each is listed once. */
  const columns = new Map<string, Omit<TableDescription['columns'][number], 'examples'>>();
  const ownNames = new Set<string>();
  let [reports, skipped, edits, dated] = [0, 0, 0, false];
  let [start, west, south] = [Infinity, Infinity, Infinity];
  let [end, east, north] = [-Infinity, -Infinity, -Infinity];

  function onFileEnd(reader: ReportReader) {
    formats.add(reader.format);
    reader.table?.columns.forEach(({ name, fields, own, unit }, i) => {
      const column = { name: name || String(i + 1), fields, own, unit };
      columns.set(JSON.stringify(column), column);
    });
    skipped += reader.skipped;
    dated ||= reader.dated;
  }
  for await (const batch of readReports([path], { ...options, onFileEnd })) {
    for (const report of batch) {
      for (const name in report.own) ownNames.add(name);
      for (const { field, time } of report.edits ?? []) {
        ownNames.add(field);
        if (time === report.time) edits++;
      }
    }
    for (const { id, time, lat, lon } of batch.filter(isFix)) {
      ids.add(id);
      reports++;
      start = Math.min(start, time);
      end = Math.max(end, time);
      west = Math.min(west, lon);
      east = Math.max(east, lon);
      south = Math.min(south, lat);
      north = Math.max(north, lat);
    }
  }
  const iso = (time: number) => (dated ? new Date(Math.round(time * 1000)).toISOString().replace('.000', '') : null);
  const bbox = [west, south, east, north];
  const figures = {
    format: [...formats].join(),
    targets: ids.size,
    reports,
    start: iso(start),
    end: iso(end),
    bbox,
    skipped,
    fields: ownNames.size > 0 ? [...ownNames] : undefined,
    edits: edits || undefined,
  };
  return { ...figures, columns: columns.size > 0 ? [...columns.values()] : undefined };
}
