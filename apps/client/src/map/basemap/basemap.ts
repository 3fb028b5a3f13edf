import { MAX_ZOOM, type View } from '@datablock/core';
import { type Layer, MapView, type MapViewState } from '@deck.gl/core';
import { combineLatest, distinctUntilChanged, map, type Observable, switchMap, tap } from 'rxjs';
import { managedCanvas } from '../../drawing/canvas.ts';
import { HairlineLayer } from '../../drawing/hairline-layer.ts';
import type { Store } from '../../store/store.ts';
import type { RenderState } from '../../store/types.ts';
import { centreShift, STEP_PX } from '../../store/visible-change.ts';
import { landLayers } from './land.ts';
import type { OwnMapShapes } from './own-map.ts';

function viewStateOf({ lon, lat, zoom, bearing }: View): MapViewState {
  return { longitude: lon, latitude: lat, zoom, bearing, pitch: 0, minZoom: 0, maxZoom: MAX_ZOOM };
}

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

/** Draws the user's own map over the bundled one, which is left out while a street map shows. */
export function showBasemap(
  parent: HTMLDivElement,
  store: Store,
  renderStates: Observable<RenderState>,
  ownMap: Observable<OwnMapShapes>,
  onStreetMap: Observable<boolean>,
  trafficDrawn: Observable<unknown>,
): void {
  const props = { views: new MapView({ repeat: true }), viewState: viewStateOf(store.view.value) };
  const canvases = managedCanvas(parent, props, (error) => store.drawingProblem.next(error.message)).pipe(
    tap((canvas) => canvas && store.drawingProblem.next(undefined)),
  );
  const withTraffic = trafficDrawn.pipe(switchMap(() => renderStates));
  const land = landLayers(viewsOf(withTraffic), store.theme);
  // A layer belongs to one canvas, so each canvas gets copies.
  const layers = combineLatest([canvases, land, ownMap, onStreetMap, store.theme]).pipe(
    map(([canvas, bundled, { lines }, streets, { colors }]) => ({
      canvas,
      layers: [
        ...(streets ? [] : bundled.map((layer) => layer.clone({}) as Layer)),
        new HairlineLayer({ id: 'own map', lines, color: colors.ownMap }),
      ],
    })),
  );
  combineLatest([viewsOf(renderStates), layers]).subscribe(([view, { canvas, layers }]) =>
    canvas?.drawNow({ viewState: viewStateOf(view), layers }),
  );
}
