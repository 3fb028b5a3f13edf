import type { ReportPage, ReportRequest } from '@datablock/proto';
import { EMPTY, expand, filter, first, ignoreElements, map, merge, type Observable, skip, tap } from 'rxjs';
import type { State } from '../state/state.ts';

let lastTag = 0;

/** All the pages of a request, one after another. It goes on after a reconnect, but not into other traffic. */
export function pagesOf(state: State, wanted: Omit<ReportRequest, 'tag' | 'skip'>): Observable<ReportPage> {
  const request = { ...wanted, tag: ++lastTag, skip: 0 };
  const pageFrom = (next?: ReportPage['next']) =>
    merge(
      state.replies.pipe(map(({ reports }) => reports)),
      state.transport.pipe(
        skip(1),
        map(() => {
          throw new Error('The export was stopped, because other traffic was opened.');
        }),
      ),
      state.hello.pipe(
        filter(() => state.connection.value.phase === 'open'),
        tap(() => state.requests.next({ reports: { ...request, ...next } })),
        ignoreElements(),
      ),
    ).pipe(first((page): page is ReportPage => page?.tag === request.tag));
  return pageFrom().pipe(expand(({ next }) => (next ? pageFrom(next) : EMPTY)));
}
