/** These functions fetch from the server what lies around the traffic. Nothing is asked for until it would be seen. */
import {
  type Chart,
  CHART_CELL_DEGREES,
  chartCellOf,
  type ReceiverCoverage,
  type LonLat,
  toLonLat,
  type View,
  Viewport,
} from '@datablock/core';
import {
  combineLatest,
  defer,
  distinctUntilChanged,
  filter,
  first,
  map,
  merge,
  type Observable,
  of,
  repeat,
  retry,
  shareReplay,
  switchMap,
} from 'rxjs';
import type { Store } from '../store/store.ts';
import { fetchJson } from './fetch-json.ts';

const CHART_FROM_ZOOM = 8;
/** A centre line reaches into the view from a runway that is up to this many degrees outside it. */
const MARGIN_DEGREES = 0.5;
const RETRY_MS = 5000;
const COVERAGE_EVERY_MS = 30_000;

const fetched = <Body>(path: string) => defer(() => fetchJson<Body>(path)).pipe(retry({ delay: RETRY_MS }));

function cellsAround([lon, lat]: LonLat, degrees: number): string[] {
  const steps = (reach: number) => {
    const count = Math.ceil((2 * reach) / CHART_CELL_DEGREES);
    return Array.from({ length: count + 1 }, (_, i) => reach * ((2 * i) / count - 1));
  };
  const reach = degrees + MARGIN_DEGREES;
  return [
    ...new Set(steps(reach).flatMap((east) => steps(reach).map((north) => chartCellOf([lon + east, lat + north])))),
  ];
}

function cellsInView(view: View): string[] {
  if (view.zoom < CHART_FROM_ZOOM) return [];
  const { center, scale } = new Viewport(view);
  return cellsAround(toLonLat(...center), (360 * Math.hypot(view.width, view.height)) / 2 / scale);
}

export function loadChart(store: Store): void {
  const loaded = new Map<string, Observable<Chart>>();
  function chartOf(cell: string): Observable<Chart> {
    const loading = loaded.get(cell) ?? fetched<Chart>(`chart/${cell}`).pipe(shareReplay(1));
    loaded.set(cell, loading);
    return loading;
  }
  const views = store.renderState.pipe(
    filter((renderState) => renderState !== undefined),
    map(({ frame }) => frame.view),
    distinctUntilChanged(),
  );
  // The chart waits for the traffic, which matters more. The map counts its labels each time that it has drawn them.
  merge(store.labelCounts, store.renderState.pipe(filter(() => store.tower.value !== undefined)))
    .pipe(
      first(() => store.renderState.value?.trafficTime !== undefined),
      switchMap(() => combineLatest([views, store.tower, store.preferences, store.serverHello])),
      map(([view, tower, { runways }, hello]) =>
        !runways || !hello?.hasTables ? [] : tower ? cellsAround([tower.lon, tower.lat], 0) : cellsInView(view),
      ),
      distinctUntilChanged((a, b) => a.join() === b.join()),
      switchMap((cells) => (cells.length > 0 ? combineLatest(cells.map(chartOf)) : of([]))),
    )
    .subscribe((charts) =>
      store.chart.next({
        runways: charts.flatMap(({ runways }) => runways),
        navaids: charts.flatMap(({ navaids }) => navaids),
      }),
    );
}

export function loadCoverages(store: Store): void {
  combineLatest([store.preferences, store.file], ({ coverage }, file) => coverage && !file)
    .pipe(
      distinctUntilChanged(),
      switchMap((isShown) =>
        isShown ? fetched<ReceiverCoverage[]>('coverage').pipe(repeat({ delay: COVERAGE_EVERY_MS })) : of(undefined),
      ),
    )
    .subscribe((coverages) => store.coverages.next(coverages));
}
