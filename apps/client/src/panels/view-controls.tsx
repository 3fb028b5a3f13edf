import { useRef } from 'preact/hooks';
import { distinctUntilChanged, map } from 'rxjs';
import { goToTraffic, toggleRuler, toggleStreetMap, wantsStreetMap, zoomBy } from '../store/actions.ts';
import { rotateToNorth } from '../store/rotation.ts';
import { IconButton } from '../ui/controls.tsx';
import { useLatest, useStore, useSubscription } from '../ui/hooks.ts';

export function ViewControls() {
  const store = useStore();
  const tower = useLatest(store.tower);
  return (
    <div class="panel view-controls" role="group" aria-label="View">
      {!tower && <MapControls />}
      <IconButton name="Zoom out" icon="M3 8h10" onClick={() => zoomBy(store, -1)} />
      <IconButton name="Zoom in" icon="M3 8h10M8 3v10" onClick={() => zoomBy(store, 1)} />
    </div>
  );
}

function MapControls() {
  const store = useStore();
  const tool = useLatest(store.tool);
  useLatest(store.preferences);
  const isReplay = useLatest(store.hello)?.live === false;
  const showsWholeTracks = useLatest(store.showsWholeTracks);
  return (
    <>
      {isReplay && (
        <IconButton
          name="Whole tracks"
          icon="M2 13c5 1 7-1 5-3.5S4 4 8 3.5s3 3 6-1"
          pressed={showsWholeTracks}
          onClick={() => store.showsWholeTracks.next(!showsWholeTracks)}
        />
      )}
      <IconButton
        name="Street map"
        icon="M2 4l4-1.5L10 4l4-1.5V12l-4 1.5L6 12l-4 1.5zM6 2.5V12M10 4v9.5"
        pressed={wantsStreetMap(store)}
        onClick={() => toggleStreetMap(store)}
      />
      <IconButton
        name="Ruler"
        icon="M1.5 11 11 1.5 14.5 5 5 14.5zM4.5 8 6 9.5M8 4.5 9.5 6"
        pressed={tool === 'ruler'}
        onClick={() => toggleRuler(store)}
      />
      <IconButton
        name="Fit the traffic"
        icon="M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3"
        onClick={() => goToTraffic(store)}
      />
      <Compass />
    </>
  );
}

function Compass() {
  const store = useStore();
  const northUp = () => rotateToNorth(store);
  const needle = useRef<SVGSVGElement>(null);
  // The needle is moved outside Preact, because it changes in every frame of a rotation.
  useSubscription(() => {
    return store.renderState
      .pipe(
        map((renderState) => renderState?.frame.view.bearing ?? 0),
        distinctUntilChanged(),
      )
      .subscribe((bearing) => needle.current?.style.setProperty('rotate', `${-bearing}deg`));
  }, [store]);
  return (
    <button type="button" class="icon compass" aria-label="North up" title="North up" onClick={northUp}>
      <svg ref={needle} viewBox="0 0 16 16" aria-hidden="true">
        <path d="M5 8l3 7 3-7" />
        <path class="north" d="M5 8l3-7 3 7z" />
      </svg>
    </button>
  );
}
