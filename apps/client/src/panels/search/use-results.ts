import { countryName } from '@datablock/core';
import type { Match } from '@datablock/proto';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { loadAirports, type MapAirport } from '../../map-data/index.ts';
import { searchAirports } from '../../map-data/search-airports.ts';
import { goTo } from '../../store/actions.ts';
import type { Store } from '../../store/store.ts';
import { bidiIsolated, nameOf } from '../../ui/format.ts';
import { useLatest, useStore, useSubscription } from '../../ui/hooks.ts';

const AIRPORT_ZOOM = 9;

export interface SearchResult {
  name: string;
  about: string;
  go(): void;
}

function targetResult(store: Store, { identity, lon, lat }: Match, text: string): SearchResult {
  const { id, kind, type, squawk, origin, destination, operator, model, country, own = {} } = identity;
  // Of the own and looked-up values, a row has room only for those that were searched for.
  const values = [...Object.values(own), operator ?? '', model ?? '', country ? countryName(country) : ''].map(String);
  const found = values.filter((value) => value.toLowerCase().includes(text.toLowerCase())).map(bidiIsolated);
  const route = (origin ?? destination) && [origin, destination].map((end) => bidiIsolated(end ?? '?')).join(' → ');
  return {
    name: nameOf(identity),
    about: [...found, bidiIsolated(type ?? kind), squawk, route, bidiIsolated(id)].filter(Boolean).join(' · '),
    go() {
      goTo(store, { lon, lat });
      store.choose({ selected: id });
    },
  };
}

function airportResult(store: Store, { icao, iata, name, position: [lon, lat] }: MapAirport): SearchResult {
  return {
    name: `${icao} ${iata}`.trim(),
    about: name,
    go: () => goTo(store, { lon, lat, zoom: Math.max(store.view.value.zoom, AIRPORT_ZOOM) }),
  };
}

/** Searches the server's targets and the bundled airports. `complete` is true once both have answered. */
export function useResults(text: string): { results: SearchResult[]; complete: boolean } {
  const store = useStore();
  const { phase } = useLatest(store.connection);
  const [found, setFound] = useState({ text: '', matches: [] as Match[] });
  const [airports, setAirports] = useState<MapAirport[]>();
  const searching = text !== '';

  useSubscription(() => {
    if (!searching) return void setFound({ text: '', matches: [] });
    const subscription = store.replies.subscribe(({ found }) => found?.text === text && setFound(found));
    store.requests.next({ search: { text } });
    return subscription;
  }, [store, text, searching, phase]);

  // If the airports fail to load, targets are still found, and the next search tries again.
  useEffect(() => {
    if (searching && !airports?.length) loadAirports().then(setAirports, () => setAirports([]));
  }, [searching]);

  const { byCode, byName } = useMemo(() => searchAirports(airports ?? [], text), [airports, text]);
  const results = [
    ...byCode.map((airport) => airportResult(store, airport)),
    ...(phase === 'open' ? found.matches : []).map((match) => targetResult(store, match, text)),
    ...byName.map((airport) => airportResult(store, airport)),
  ];
  return { results, complete: airports !== undefined && (found.text === text || phase !== 'open') };
}
