import { type Bounds, type LonLat, toWorld, type View, Viewport, wrap } from '@datablock/core';
import type { Layer } from '@deck.gl/core';
import { SolidPolygonLayer } from '@deck.gl/layers';
import {
  combineLatest,
  concat,
  defer,
  distinctUntilChanged,
  map,
  type Observable,
  of,
  retry,
  shareReplay,
  startWith,
  switchMap,
} from 'rxjs';
import { HairlineLayer } from '../../drawing/hairline-layer.ts';
import { LOAD_RETRY, loadSheet, loadTiles, type SheetName } from '../../map-data/index.ts';
import type { MapSheet } from '../../map-data/sheet.ts';
import type { Color, Theme } from '../../store/theme.ts';

const MEDIUM_FROM_ZOOM = 2.5;
const FINE_FROM_ZOOM = 5;

export function landLayers(views: Observable<View>, theme: Observable<Theme>): Observable<Layer[]> {
  const loaded = new Map<SheetName, Observable<MapSheet & { name: SheetName }>>();
  const sheet = (name: SheetName) => {
    const loading =
      loaded.get(name) ??
      defer(async () => ({ name, ...(await loadSheet(name)) })).pipe(retry(LOAD_RETRY), shareReplay(1));
    loaded.set(name, loading);
    return loading;
  };
  const tiles = defer(loadTiles).pipe(retry(LOAD_RETRY), shareReplay(1));
  const namesFor = (view: View): Observable<SheetName[]> =>
    view.zoom < FINE_FROM_ZOOM
      ? of<SheetName[]>([view.zoom < MEDIUM_FROM_ZOOM ? 'coarse' : 'medium'])
      : tiles.pipe(map((all) => all.filter(({ bounds }) => inView(bounds, view)).map(({ name }) => name)));

  const needed = views.pipe(
    switchMap(namesFor),
    distinctUntilChanged((a, b) => a.join() === b.join()),
    switchMap((names) => combineLatest(names.map(sheet))),
  );
  const sheets = concat(combineLatest([sheet('coarse')]), needed).pipe(startWith([]));
  return combineLatest([sheets, theme]).pipe(
    map(([shown, { colors }]) => [
      ...shown.map(({ name, land }) => fill(`land ${name}`, land, colors.land)),
      ...shown.map(
        ({ name, borders }) => new HairlineLayer({ id: `borders ${name}`, lines: borders, color: colors.border }),
      ),
      ...shown.map(
        ({ name, coasts }) => new HairlineLayer({ id: `coasts ${name}`, lines: coasts, color: colors.coast }),
      ),
    ]),
  );
}

/** Tests bounds against the circle around the view, so that the answer holds at any bearing. */
function inView([west, south, east, north]: Bounds, view: View): boolean {
  const { center, scale } = new Viewport(view);
  const reach = Math.hypot(view.width, view.height) / 2 / scale;
  const [[left, top], [right, bottom]] = [toWorld(west, north), toWorld(east, south)];
  const dx = Math.abs(wrap((left + right) / 2 - center[0])) - (right - left) / 2;
  const dy = Math.abs((top + bottom) / 2 - center[1]) - (bottom - top) / 2;
  return Math.hypot(Math.max(dx, 0), Math.max(dy, 0)) < reach;
}

function fill(id: string, data: MapSheet['land'], getFillColor: Color): Layer {
  return new SolidPolygonLayer<LonLat[][]>({ id, data, getPolygon: (rings) => rings, getFillColor });
}
