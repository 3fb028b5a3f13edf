import type { WholeTracks } from '@datablock/proto';
import {
  distinctUntilChanged,
  EMPTY,
  exhaustMap,
  filter,
  first,
  map,
  merge,
  Observable,
  of,
  skip,
  startWith,
  switchMap,
  take,
  tap,
} from 'rxjs';
import type { Store } from './store.ts';

/**
 * Emits the whole track of a target, or without an `id` those of all, while a file is played. A very long recording
 * answers for one part at a time, so it is asked again when playback leaves that part.
 */
export function fetchWholeTracks(store: Store, id?: string): Observable<WholeTracks> {
  const ask = new Observable<never>((subscriber) => {
    store.requests.next({ wholeTracks: { id } });
    subscriber.complete();
  });
  const answer = store.replies.pipe(
    map(({ wholeTracks }) => wholeTracks),
    first((tracks): tracks is WholeTracks => tracks !== undefined && tracks.id === id),
  );
  return store.hello.pipe(
    switchMap((hello) => {
      if (hello?.live !== false) return EMPTY;
      let part: WholeTracks['part'];
      const hasLeftPart = (time: number) => {
        const { start = Infinity, end = -Infinity } = store.status.value?.timeline ?? {};
        return part !== undefined && time >= start && time <= end && (time < part.from - 1 || time > part.to + 1);
      };
      return store.playback.pipe(
        filter((playback) => playback !== undefined && hasLeftPart(playback.time)),
        startWith(undefined),
        exhaustMap(() => merge(answer, ask)),
        tap((tracks) => (part = tracks.part)),
      );
    }),
  );
}

/** Few targets show their whole tracks at first, unless trails are off or a wall display has no button to hide them. */
export function syncWholeTracks(store: Store): void {
  store.transport
    .pipe(
      switchMap(() => store.hello.pipe(skip(1), take(1), startWith(undefined))),
      map((hello) => !!hello?.status?.timeline?.hasFewTargets),
    )
    .subscribe((hasFew) =>
      store.showsWholeTracks.next(hasFew && store.preferences.value.trails !== 'none' && !store.wall.value),
    );
  store.showsWholeTracks
    .pipe(
      distinctUntilChanged(),
      switchMap((isShown) => (isShown ? fetchWholeTracks(store) : of(undefined))),
    )
    .subscribe((tracks) => store.wholeTracks.next(tracks));
}
