/** This module is loaded on demand, because it brings in the tracker and the writers. */
import { isFix, type Report, type TimeRange } from '@datablock/core';
import { mergeIntoFixes, writeCsv, writeGeoJson } from '@datablock/feeds';
import type { ReportPage, ReportRequest } from '@datablock/proto';
import {
  concatMap,
  EMPTY,
  expand,
  filter,
  first,
  firstValueFrom,
  ignoreElements,
  map,
  merge,
  type Observable,
  skip,
  tap,
  timer,
  toArray,
} from 'rxjs';
import type { Store } from '../store/store.ts';
import { isoText } from '../timeline/time-text.ts';
import { numberText } from '../ui/format.ts';
import { boundsOf, visibleIn } from './visible.ts';

/** An export is held in memory, at a few hundred bytes for each report. */
const MAX_REPORTS = 1_000_000;

const WRITERS = {
  csv: { write: writeCsv, type: 'text/csv' },
  geojson: { write: writeGeoJson, type: 'application/geo+json' },
};

export interface ExportJob extends TimeRange {
  /** Without an id, the export has every target that the map would show. */
  id?: string;
  format: keyof typeof WRITERS;
}

export function runExport(
  store: Store,
  { id, format, from, to }: ExportJob,
  progress: (share: number) => void,
): Observable<{ file: File; positions: number }> {
  const view = store.renderState.value?.frame.view ?? store.view.value;
  const isWanted = id === undefined ? visibleIn(view, store.settings.value) : () => true;
  const scope = id === undefined ? { ids: [], bounds: boundsOf(view) } : { ids: [id], bounds: [] };
  let count = 0;
  return reportPages(store, { from, to, ...scope }).pipe(
    map(({ reports, next }) => {
      const kept = reports.filter(isWanted);
      if ((count += kept.length) > MAX_REPORTS)
        throw new Error(`That is over ${numberText(MAX_REPORTS)} reports. Choose a shorter time, or zoom in.`);
      progress(next ? (next.from - from) / (to - from || 1) : 1);
      return kept;
    }),
    toArray(),
    concatMap(async (batches) => {
      const positions = batches.reduce((sum, batch) => sum + batch.filter(isFix).length, 0);
      if (positions === 0) throw new Error('There is nothing to export: no such traffic was heard in that time.');
      const name = `${id?.replace(/[^\w-]+/g, '_') ?? 'traffic'}-${isoText(from).replace(/[-:]/g, '')}.${format}`;
      return { file: await written(batches, format, name), positions };
    }),
  );
}

async function written(batches: Report[][], format: ExportJob['format'], name: string): Promise<File> {
  // A pause after each batch lets the map be drawn meanwhile.
  async function* paced() {
    for (const batch of batches) {
      yield batch;
      if (batch.length > 0) await firstValueFrom(timer(0));
    }
  }
  const { write, type } = WRITERS[format];
  const parts: string[] = [];
  const ownNames = new Set<string>();
  for await (const part of write(mergeIntoFixes(paced, { ownNames }), ownNames)) parts.push(part);
  return new File(parts, name, { type });
}

let lastTag = 0;

/** Fetches every page of a request in turn. It resumes after a reconnect, and fails if other traffic is opened. */
function reportPages(store: Store, wanted: Omit<ReportRequest, 'tag' | 'skip'>): Observable<ReportPage> {
  const request = { ...wanted, tag: ++lastTag, skip: 0 };
  const pageFrom = (next?: ReportPage['next']) =>
    merge(
      store.replies.pipe(map(({ reports }) => reports)),
      store.transport.pipe(
        skip(1),
        map(() => {
          throw new Error('The export was stopped, because other traffic was opened.');
        }),
      ),
      store.hello.pipe(
        filter(() => store.connection.value.phase === 'open'),
        tap(() => store.requests.next({ reports: { ...request, ...next } })),
        ignoreElements(),
      ),
    ).pipe(first((page): page is ReportPage => page?.tag === request.tag));
  return pageFrom().pipe(expand(({ next }) => (next ? pageFrom(next) : EMPTY)));
}
