/** A viewer watches targets and zones of their own. The session tests them, since the page knows only its view. */
import { type LonLat, OWN_WATCH_LIMITS, type OwnZone } from '@datablock/core';
import type { Feature, FeatureCollection, Geometry } from 'geojson';
import { combineLatest, type Observable } from 'rxjs';
import type { WatchedTarget } from './preferences.ts';
import type { Store } from './store.ts';

/** Tells each new session what the viewer watches, and tells it again when that changes. */
export function syncWatch(store: Store): void {
  combineLatest([store.preference('watched'), store.preference('zones'), store.hello]).subscribe(([watched, zones]) =>
    store.requests.next({ watch: { targets: watched.map(({ text }) => text), zones } }),
  );
  store.preference('cautions').subscribe((cautions) => store.choose({ cautions }));
  store.tool.subscribe(() => store.zoneDraft.value.length > 0 && store.zoneDraft.next([]));
}

/** A browser asks for its permission only in answer to a click, and has notifications only on HTTPS and localhost. */
export function askToNotify(store: Store): void {
  if (store.preferences.value.notify && 'Notification' in window && Notification.permission === 'default')
    void Notification.requestPermission();
}

export function unwatchTarget(store: Store, text: string): void {
  store.prefer({ watched: store.preferences.value.watched.filter((other) => other.text !== text) });
}

export function watchTarget(store: Store, target: WatchedTarget): void {
  const others = store.preferences.value.watched.filter(({ text }) => text !== target.text);
  if (others.length >= OWN_WATCH_LIMITS.targets) return;
  store.prefer({ watched: [...others, target] });
  askToNotify(store);
}

export function addCorner(store: Store, [lon, lat]: LonLat): void {
  const corners = store.zoneDraft.value;
  // The double click that ends a zone picks its last corner twice.
  if (corners.some((corner) => corner.lon === lon && corner.lat === lat)) return;
  if (corners.length < OWN_WATCH_LIMITS.corners) store.zoneDraft.next([...corners, { lon, lat }]);
}

export function finishZone(store: Store): void {
  const [corners, { zones }] = [store.zoneDraft.value, store.preferences.value];
  if (corners.length < 3) return;
  let number = 1;
  while (zones.some(({ name }) => name === `Zone ${number}`)) number++;
  store.tool.next('select');
  store.prefer({ zones: [...zones, { name: `Zone ${number}`, corners }] });
  askToNotify(store);
}

/** Emits the viewer's zones, and the one that they are drawing, for the map. */
export const zoneFeaturesOf = (store: Store): Observable<FeatureCollection> =>
  combineLatest([store.preference('zones'), store.zoneDraft], (zones, draft) => ({
    type: 'FeatureCollection' as const,
    features: [
      ...zones.map(({ name, corners }) => featureOf(polygonOf(corners), name)),
      ...(draft.length > 1 ? [featureOf(polygonOf(draft))] : []),
      ...draft.map(({ lon, lat }) => featureOf({ type: 'Point', coordinates: [lon, lat] })),
    ],
  }));

const featureOf = (geometry: Geometry, name?: string): Feature => ({ type: 'Feature', geometry, properties: { name } });

const polygonOf = (corners: OwnZone['corners']): Geometry => ({
  type: 'Polygon',
  coordinates: [[...corners, corners[0]].map(({ lon, lat }) => [lon, lat])],
});
