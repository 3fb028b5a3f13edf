import type { ServerResponse } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import { interval, map, merge, type Observable, type Subscription } from 'rxjs';
import { HttpError } from '../errors.ts';
import type { ServerEvent } from '../events.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { log } from '../log.ts';

/** A comment is sent well within the 60 s after which proxies close an idle connection. */
const KEEP_ALIVE_MS = 15_000;
/** nginx would otherwise hold the events back until its buffer is full. */
const HEADERS = { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store', 'X-Accel-Buffering': 'no' };
/** One turn of the event loop writes to this many readers, or this many bytes, which takes a few milliseconds. */
const TURN = { readers: 50, bytes: 2 ** 20 };

/**
 * Returns a handler that sends each reader the events from then on, as server-sent events. The events of one turn are
 * serialised into one buffer that all readers share, so what waits for a thousand slow readers is held once.
 */
export function eventStream(events$: Observable<ServerEvent>): (response: ServerResponse) => void {
  const texts$ = merge(
    events$.pipe(map((event) => `data: ${JSON.stringify(event)}\n\n`)),
    interval(KEEP_ALIVE_MS).pipe(map(() => ': keep-alive\n\n')),
  );
  const readers = new Set<ServerResponse>();
  let subscription: Subscription | undefined;
  let [waiting, isSending] = ['', false];

  async function sendWaiting() {
    isSending = true;
    while (waiting) {
      await setImmediate();
      const batch = Buffer.from(waiting);
      waiting = '';
      const readersATurn = Math.min(TURN.readers, Math.ceil(TURN.bytes / batch.length));
      for (const [i, reader] of [...readers].entries()) {
        if (i > 0 && i % readersATurn === 0) await setImmediate();
        write(reader, batch);
      }
    }
    isSending = false;
  }

  return (response) => {
    if (readers.size >= SERVER_LIMITS.eventReaders)
      throw new HttpError(503, `The server has its limit of ${SERVER_LIMITS.eventReaders} readers of events.`);
    response.writeHead(200, HEADERS);
    if (response.req.method === 'HEAD') return void response.end();
    response.write(': open\n\n');
    readers.add(response);
    subscription ??= texts$.subscribe((text) => {
      waiting += text;
      if (!isSending) void sendWaiting();
    });
    response.on('close', () => {
      readers.delete(response);
      if (readers.size > 0) return;
      subscription?.unsubscribe();
      subscription = undefined;
    });
  };
}

function write(reader: ServerResponse, batch: Buffer): void {
  if (reader.destroyed) return;
  if (reader.writableLength <= SERVER_LIMITS.unsentEventBytes) return void reader.write(batch);
  log.warn('a reader of /api/events fell too far behind, and was dropped');
  reader.destroy();
}
