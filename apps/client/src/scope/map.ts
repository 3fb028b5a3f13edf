import { MAX_ZOOM, type View } from '@datablock/core';
import { MapView, type MapViewState } from '@deck.gl/core';
import { combineLatest, distinctUntilChanged, filter, map, type Observable, skipWhile } from 'rxjs';
import { Canvas } from '../drawing/canvas.ts';
import type { Picture, State } from '../state/state.ts';
import { landLayers } from './land.ts';

interface Handlers {
  onClick: (x: number, y: number) => void;
  onError: (error: Error) => void;
}

/** The state limits the view itself. Turning is off, and the map never tilts. */
const CONTROLLER = { normalize: false, dragRotate: false, touchRotate: false, keyboard: { rotateSpeedX: 0 } };

function viewStateOf({ lon, lat, zoom, bearing }: View): MapViewState {
  return { longitude: lon, latitude: lat, zoom, bearing, pitch: 0, maxPitch: 0, minZoom: 0, maxZoom: MAX_ZOOM };
}

const viewsOf = (pictures: Observable<Picture>) =>
  pictures.pipe(
    map(({ frame }) => frame.view),
    distinctUntilChanged(),
  );

/** The ground under the traffic. It takes the user's gestures, and is redrawn only when the view changes. */
export function showMap(parent: HTMLDivElement, state: State, { onClick, onError }: Handlers): void {
  const canvas: Canvas<MapView> = new Canvas({
    id: 'map',
    parent,
    views: new MapView({ repeat: true }),
    viewState: viewStateOf(state.view.value),
    controller: CONTROLLER,
    getCursor: ({ isDragging }) => (isDragging ? 'grabbing' : 'default'),
    onViewStateChange({ viewState: { longitude, latitude, zoom, bearing = 0 } }) {
      state.move({ lon: longitude, lat: latitude, zoom, bearing });
      // The next step of the gesture may come before the next frame, and has to start from here.
      canvas.setProps({ viewState: viewStateOf(state.view.value) });
    },
    onClick: ({ x, y }) => onClick(x, y),
    onLoad() {
      const element = canvas.getCanvas();
      element?.setAttribute('role', 'application');
      element?.setAttribute('aria-label', 'Traffic map. Arrow keys pan; plus and minus zoom.');
    },
    onError,
  });

  const pictures = state.picture.pipe(filter((picture) => picture !== undefined));
  // The finer map waits for the traffic, which matters more.
  const withTraffic = pictures.pipe(skipWhile(({ trafficTime }) => trafficTime === undefined));
  combineLatest([viewsOf(pictures), landLayers(viewsOf(withTraffic), state.theme)]).subscribe(([view, layers]) =>
    canvas.drawNow({ viewState: viewStateOf(view), layers }),
  );
}
