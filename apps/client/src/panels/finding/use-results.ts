import type { Match } from '@datablock/proto';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { type Airport, loadAirports } from '../../map-data/index.ts';
import { goTo } from '../../state/actions.ts';
import type { State } from '../../state/state.ts';
import { isolated, nameOf } from '../format.ts';
import { useLatest, usePageState } from '../use-state.ts';
import { searchAirports } from './airports.ts';

/** Near enough to see an airport's approaches. */
const AIRPORT_ZOOM = 9;

export interface Result {
  name: string;
  about: string;
  go(): void;
}

function targetResult(state: State, { identity, lon, lat }: Match): Result {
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

function airportResult(state: State, { icao, iata, name, position: [lon, lat] }: Airport): Result {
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
  const [airports, setAirports] = useState<Airport[]>();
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
