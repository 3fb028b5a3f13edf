import { useEffect, useRef } from 'preact/hooks';
import { distinctUntilChanged, map } from 'rxjs';
import { Button } from '../panels/controls.tsx';
import { useLatest, usePageState } from '../panels/use-state.ts';
import { isHeadingUp, toggleHeadingUp, turnNorth } from './actions.ts';
import './compass.css';

/** Points north, and turns the map back there. */
export function Compass() {
  const state = usePageState();
  const needle = useRef<SVGSVGElement>(null);
  // The needle moves with every frame of a turn, which is too often to render.
  useEffect(() => {
    const subscription = state.picture
      .pipe(
        map((picture) => picture?.frame.view.bearing ?? 0),
        distinctUntilChanged(),
      )
      .subscribe((bearing) => needle.current?.style.setProperty('rotate', `${-bearing}deg`));
    return () => subscription.unsubscribe();
  }, [state]);
  return (
    <button type="button" class="icon compass" aria-label="North up" title="North up" onClick={() => turnNorth(state)}>
      <svg ref={needle} viewBox="0 0 16 16" aria-hidden="true">
        <path d="M5 8l3 7 3-7" />
        <path class="north" d="M5 8l3-7 3 7z" />
      </svg>
    </button>
  );
}

/** For the selected target. */
export function HeadingUpSwitch() {
  const state = usePageState();
  const settings = useLatest(state.settings);
  return (
    <Button
      pressed={isHeadingUp(settings) && settings.follow === settings.selected}
      onClick={() => toggleHeadingUp(state)}
    >
      Heading up
    </Button>
  );
}
