import type { Match } from '@datablock/proto';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { loadAirports, type MapAirport } from '../../map-data/index.ts';
import { searchAirports } from '../../map-data/search-airports.ts';
import { goTo } from '../../store/actions.ts';
import type { Store } from '../../store/store.ts';
import { isolated, nameOf } from '../../ui/format.ts';
import { useLatest, usePageState } from '../../ui/hooks.ts';

/** Near enough to see an airport's approaches. */
const AIRPORT_ZOOM = 9;

export interface Result {
  name: string;
  about: string;
  go(): void;
}

function targetResult(state: Store, { identity, lon, lat }: Match): Result {
  const { id, kind, type, squawk, origin, destination } = identity;
  const route = (origin ?? destination) && [origin, destination].map((end) => isolated(end ?? '?')).join(' → ');
  return {
    name: nameOf(identity),
    about: [isolated(type ?? kind), squawk, route, isolated(id)].filter(Boolean).join(' · '),
    go() {
      goTo(state, { lon, lat });
      state.choose({ selected: id });
    },
  };
}

function airportResult(state: Store, { icao, iata, name, position: [lon, lat] }: MapAirport): Result {
  return {
    name: `${icao} ${iata}`.trim(),
    about: name,
    go: () => goTo(state, { lon, lat, zoom: Math.max(state.view.value.zoom, AIRPORT_ZOOM) }),
  };
}

/** Targets from the server and airports from the bundled map. `complete` once both have answered for this text. */
export function useResults(text: string): { results: Result[]; complete: boolean } {
  const state = usePageState();
  const { phase } = useLatest(state.connection);
  const [found, setFound] = useState({ text: '', matches: [] as Match[] });
  const [airports, setAirports] = useState<MapAirport[]>();
  const searching = text !== '';

  useEffect(() => {
    if (!searching) return setFound({ text: '', matches: [] });
    const subscription = state.replies.subscribe(({ found }) => found?.text === text && setFound(found));
    state.requests.next({ search: { text } });
    return () => subscription.unsubscribe();
  }, [state, text, searching, phase]);

  // If they fail to load, targets are still found, and the next search tries again.
  useEffect(() => {
    if (searching && !airports?.length) loadAirports().then(setAirports, () => setAirports([]));
  }, [searching]);

  const { byCode, byName } = useMemo(() => searchAirports(airports ?? [], text), [airports, text]);
  const results = [
    ...byCode.map((airport) => airportResult(state, airport)),
    ...(phase === 'open' ? found.matches : []).map((match) => targetResult(state, match)),
    ...byName.map((airport) => airportResult(state, airport)),
  ];
  return { results, complete: airports !== undefined && (found.text === text || phase !== 'open') };
}
