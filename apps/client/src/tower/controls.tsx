import { useEffect, useRef, useState } from 'preact/hooks';
import { airportCode, loadAirports, type MapAirport } from '../map-data/index.ts';
import type { Tower } from '../store/types.ts';
import { Button, IconButton } from '../ui/controls.tsx';
import { degreesText, positionText } from '../ui/format.ts';
import { useLatest, useStore } from '../ui/hooks.ts';
import { TowerChooser } from './chooser.tsx';

const ICON = 'M6.5 14.5v-6M9.5 14.5v-6M4.5 8.5h7l1.5-4H3zM8 4.5v-3M4.5 14.5h7';
/** Rounding in the URL moves a tower by less than this many degrees. */
const SAME_PLACE = 1e-4;
const HEADING_EVERY_MS = 100;

function towerName({ lon, lat }: Tower, airports: MapAirport[] = []): string {
  const here = airports.find(({ position }) => Math.hypot(position[0] - lon, position[1] - lat) < SAME_PLACE);
  return here ? airportCode(here) : positionText(lon, lat);
}

export function TowerControls() {
  const store = useStore();
  const tower = useLatest(store.tower, HEADING_EVERY_MS);
  const tool = useLatest(store.tool);
  const root = useRef<HTMLDivElement>(null);
  const [isChoosing, setChoosing] = useState(false);
  /** The list of airports is empty if it failed to load. */
  const [airports, setAirports] = useState<MapAirport[]>();
  const isInUse = isChoosing || tower !== undefined;
  useEffect(() => {
    if (isInUse) loadAirports().then(setAirports, () => setAirports([]));
  }, [isInUse]);

  const close = () => {
    setChoosing(false);
    const view = store.tower.value && document.querySelector<HTMLElement>('.map.tower');
    if (view) view.focus();
    else if (!store.tower.value) root.current?.querySelector<HTMLElement>('.view-controls .icon')?.focus();
  };
  return (
    <div class="tower-controls" ref={root}>
      <div class="panel view-controls" role="group" aria-label="Tower">
        <IconButton name="Tower view" icon={ICON} pressed={isInUse} onClick={() => setChoosing(!isChoosing)} />
        {tower && (
          <>
            <span class="name">
              {towerName(tower, airports)} <span class="muted">{degreesText(tower.azimuth)}</span>
            </span>
            <Button onClick={() => store.tower.next(undefined)}>Back to the map</Button>
          </>
        )}
        {tool === 'tower' && (
          <>
            <span role="status">Pick where to stand.</span>
            <Button onClick={() => store.tool.next('select')}>Cancel</Button>
          </>
        )}
      </div>
      {isChoosing && <TowerChooser airports={airports} onClose={close} />}
    </div>
  );
}
