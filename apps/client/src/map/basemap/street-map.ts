import type { View } from '@datablock/core';
import { isTileArchive } from '@datablock/proto';
import {
  catchError,
  combineLatest,
  distinctUntilChanged,
  from,
  map,
  type Observable,
  of,
  startWith,
  switchMap,
  tap,
} from 'rxjs';
import { wantsStreetMap } from '../../store/actions.ts';
import type { Store } from '../../store/store.ts';
import type { Theme } from '../../store/theme.ts';
import type { StreetStatus } from './street-tiles.ts';

const OPEN_FREE_MAP = {
  dark: 'https://tiles.openfreemap.org/styles/dark',
  light: 'https://tiles.openfreemap.org/styles/positron',
};

/** Shows the street map while the user wants it, and emits whether it is there. MapLibre is loaded only then. */
export function showStreetMap(parent: HTMLDivElement, store: Store, views: Observable<View>): Observable<boolean> {
  const wanted = combineLatest([store.preferences, store.serverHello, store.theme]).pipe(
    // Until the server has said whether it has a map of its own, no other host is asked.
    map(([, hello, { scheme }]) =>
      hello && wantsStreetMap(store) ? { url: hello.mapStyle ?? OPEN_FREE_MAP[scheme], scheme } : undefined,
    ),
    distinctUntilChanged((a, b) => a?.url === b?.url && (a?.scheme === b?.scheme || !isTileArchive(a?.url ?? ''))),
  );
  const open = ({ url, scheme }: { url: string; scheme: Theme['scheme'] }) =>
    from(import('./street-tiles.ts')).pipe(
      switchMap(({ showTiles }) => showTiles(parent, url, scheme, views)),
      catchError(() =>
        of<StreetStatus>({ problem: 'this browser could not load or run its code, which a reload may mend' }),
      ),
      startWith(undefined),
    );
  return wanted.pipe(
    switchMap((style) => (style ? open(style) : of(undefined))),
    tap((status) => {
      const problem = status?.problem;
      store.mapProblem.next(problem && `The street map is not available: ${problem}. The built-in map is shown.`);
      store.mapCredit.next(status?.credit);
      store.mapHasNames.next(status?.hasNames ?? false);
    }),
    map((status) => status !== undefined && !status.problem),
    distinctUntilChanged(),
    tap((shown) => (parent.style.opacity = shown ? '1' : '0')),
  );
}
