import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { airportCode, type MapAirport } from '../map-data/index.ts';
import { searchAirports } from '../map-data/search-airports.ts';
import { openTowerAt } from '../store/tower.ts';
import { Button, CloseButton } from '../ui/controls.tsx';
import { useStore } from '../ui/hooks.ts';
import { airportsFrom } from './airports.ts';

const MAX_OFFERED = 5;
/** A small airport is offered as if it were this many times further away. */
const SMALL_AIRPORT_PENALTY = 4;
const LOCATE_WITHIN_MS = 20_000;

function whyNoLocation({ code, PERMISSION_DENIED, TIMEOUT }: GeolocationPositionError): string {
  if (!isSecureContext) return 'The browser gives your location only to pages on HTTPS or localhost.';
  if (code === PERMISSION_DENIED) return 'The browser refused to give your location. Allow it in the site’s settings.';
  return code === TIMEOUT
    ? 'The browser took too long to find your location.'
    : 'The browser cannot find your location.';
}

/** Asks where to put the tower. `airports` is undefined while they load. */
export function TowerChooser({ airports, onClose }: { airports: MapAirport[] | undefined; onClose: () => void }) {
  const store = useStore();
  const [text, setText] = useState('');
  const [notice, setNotice] = useState('');
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => {
    // The field is not focused on a phone, where the keyboard would cover the list.
    if (matchMedia('(pointer: fine)').matches) field.current?.focus();
  }, []);

  const offered = useMemo(() => {
    if (text.trim()) {
      const { byCode, byName } = searchAirports(airports ?? [], text.trim());
      return [...byCode, ...byName].slice(0, MAX_OFFERED);
    }
    const { lon, lat } = store.view.value;
    return airportsFrom(airports ?? [], [lon, lat])
      .map(({ airport, range }) => ({ airport, cost: range * (airport.large ? 1 : SMALL_AIRPORT_PENALTY) }))
      .sort((a, b) => a.cost - b.cost)
      .slice(0, MAX_OFFERED)
      .map(({ airport }) => airport);
  }, [airports, text, store]);

  const choose = ({ position, elevation }: MapAirport) => {
    openTowerAt(store, position, elevation);
    onClose();
  };
  const pick = () => {
    store.tower.next(undefined);
    store.tool.next('tower');
    onClose();
  };
  const locate = () => {
    setNotice('Finding your location…');
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => {
        // A location that arrives after the user has closed the chooser is ignored.
        if (!field.current?.isConnected) return;
        openTowerAt(store, [coords.longitude, coords.latitude]);
        onClose();
      },
      (error) => setNotice(whyNoLocation(error)),
      { timeout: LOCATE_WITHIN_MS },
    );
  };

  return (
    <section class="panel sheet stands" aria-label="Where to stand">
      <header>
        <h2>Where to stand</h2>
        <CloseButton name="Close" onClick={onClose} />
      </header>
      <div class="body">
        <input
          ref={field}
          type="text"
          role="combobox"
          aria-expanded="true"
          aria-controls="stands"
          aria-label="Airport"
          placeholder="Airport name or code"
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
          onKeyDown={({ key }) => (key === 'Escape' ? onClose() : key === 'Enter' && offered[0] && choose(offered[0]))}
        />
        <ul id="stands">
          {offered.map((airport) => (
            <li key={airport.icao + airport.iata}>
              <button type="button" onClick={() => choose(airport)}>
                <span class="name">{airportCode(airport)}</span> {airport.name}
              </button>
            </li>
          ))}
        </ul>
        {airports && offered.length === 0 && (
          <p class="muted">{airports.length > 0 ? 'No airport matches.' : 'The list of airports did not load.'}</p>
        )}
        <div class="row">
          <Button onClick={pick}>Pick on the map</Button>
          <Button onClick={locate}>My location</Button>
        </div>
        <p class="warning" role="status">
          {notice}
        </p>
      </div>
    </section>
  );
}
