import type { ServerResponse } from 'node:http';
import { interval, map, merge, type Observable } from 'rxjs';
import { HttpError } from '../errors.ts';
import type { ServerEvent } from '../events.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { log } from '../log.ts';

/** A comment is sent well within the 60 s after which proxies close an idle connection. */
const KEEP_ALIVE_MS = 15_000;
/** nginx would otherwise hold the events back until its buffer is full. */
const HEADERS = { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store', 'X-Accel-Buffering': 'no' };

/** Returns a handler that sends each reader the events from then on, as server-sent events. */
export function eventStream(events$: Observable<ServerEvent>): (response: ServerResponse) => void {
  let readers = 0;
  return (response) => {
    if (readers >= SERVER_LIMITS.eventReaders)
      throw new HttpError(503, `The server has its limit of ${SERVER_LIMITS.eventReaders} readers of events.`);
    response.writeHead(200, HEADERS);
    if (response.req.method === 'HEAD') return void response.end();
    response.write(': open\n\n');
    readers++;
    const subscription = merge(
      events$.pipe(map((event) => `data: ${JSON.stringify(event)}\n\n`)),
      interval(KEEP_ALIVE_MS).pipe(map(() => ': keep-alive\n\n')),
    ).subscribe((text) => {
      if (response.writableLength <= SERVER_LIMITS.unsentEventBytes) return void response.write(text);
      if (!response.destroyed) log.warn('a reader of /api/events fell too far behind, and was dropped');
      response.destroy();
    });
    response.on('close', () => {
      readers--;
      subscription.unsubscribe();
    });
  };
}
