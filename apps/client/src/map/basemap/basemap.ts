import { type LonLat, type View } from '@datablock/core';
import { type Layer, MapView } from '@deck.gl/core';
import { SolidPolygonLayer } from '@deck.gl/layers';
import { combineLatest, distinctUntilChanged, map, type Observable, switchMap, tap } from 'rxjs';
import { managedCanvas, viewStateOf } from '../../drawing/canvas.ts';
import { HairlineLayer } from '../../drawing/hairline-layer.ts';
import type { Store } from '../../store/store.ts';
import { legibleColor, type Theme } from '../../store/theme.ts';
import type { RenderState } from '../../store/types.ts';
import { centreShift, STEP_PX } from '../../store/visible-change.ts';
import { chartLayers } from './chart.ts';
import { landLayers } from './land.ts';
import type { OwnLayer } from './own-map.ts';

/** A followed target moves the view at every frame, but seldom by enough to be seen. */
function looksSame(a: View, b: View): boolean {
  if (a === b) return true;
  if (a.zoom !== b.zoom || a.bearing !== b.bearing || a.width !== b.width || a.height !== b.height) return false;
  return centreShift(a, b) < STEP_PX;
}

export const viewsOf = (renderStates: Observable<RenderState>) =>
  renderStates.pipe(
    map(({ frame }) => frame.view),
    distinctUntilChanged(looksSame),
  );

function deckLayersOf({ id, lines, polygons, style: { color: hex, width, fill } }: OwnLayer, theme: Theme): Layer[] {
  const color = hex ? legibleColor(hex, theme, 'mark') : theme.colors.ownMap;
  const outline = new HairlineLayer({ id, lines, color, width });
  if (!fill) return [outline];
  const getFillColor = [...color, Math.round(fill * 255)] as const;
  return [
    new SolidPolygonLayer<LonLat[][]>({
      id: `fill of ${id}`,
      data: polygons,
      getPolygon: (rings) => rings,
      getFillColor,
    }),
    outline,
  ];
}

/** Draws the user's own layers over the bundled map, which is left out while a street map shows. */
export function showBasemap(
  parent: HTMLDivElement,
  store: Store,
  renderStates: Observable<RenderState>,
  ownLayers: Observable<OwnLayer[]>,
  onStreetMap: Observable<boolean>,
  trafficDrawn: Observable<unknown>,
): void {
  const props = { views: new MapView({ repeat: true }), viewState: viewStateOf(store.view.value) };
  const canvases = managedCanvas(parent, props, (error) => store.drawingProblem.next(error.message)).pipe(
    tap((canvas) => canvas && store.drawingProblem.next(undefined)),
  );
  const withTraffic = trafficDrawn.pipe(switchMap(() => renderStates));
  const land = landLayers(viewsOf(withTraffic), store.theme);
  const chart = chartLayers(store, viewsOf(renderStates));
  // A layer belongs to one canvas, so each canvas gets copies.
  const layers = combineLatest([canvases, land, chart, ownLayers, onStreetMap, store.theme]).pipe(
    map(([canvas, bundled, charted, own, streets, theme]) => ({
      canvas,
      layers: [
        ...[...(streets ? [] : bundled), ...charted].map((layer) => layer.clone({}) as Layer),
        ...own.flatMap((layer) => deckLayersOf(layer, theme)),
      ],
    })),
  );
  combineLatest([viewsOf(renderStates), layers]).subscribe(([view, { canvas, layers }]) =>
    canvas?.setProps({ viewState: viewStateOf(view), layers }),
  );
}
