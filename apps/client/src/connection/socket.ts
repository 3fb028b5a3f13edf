import { decodeServerMessage, encodeClientMessage, type ServerMessage } from '@datablock/proto';
import { map, Observable } from 'rxjs';
import type { Transport } from '../store/types.ts';

/** Close code 1008 (policy violation) is final. A full or restarting server uses another, and is retried. */
const REFUSED = 1008;

const UNREACHABLE = 'The server cannot be reached';
const BY_PAGE_STATUS: Partial<Record<number, string>> = {
  200: 'The server answers, but its WebSocket does not. A proxy must pass WebSockets on, and be named in --origin',
  401: 'The server needs its token: open the page with ?token=TOKEN',
  403: 'The server does not know itself by this address: it must be named in --origin',
};

/** This error ends a connection for good, because a retry would fail in the same way. */
export class RefusedError extends Error {}

/** A browser does not say why a socket failed to open, but the answer to a request for the page gives a hint. */
async function whyNotOpened(): Promise<string> {
  const answer = await fetch(new URL('.', location.href), { method: 'HEAD', cache: 'no-store' }).catch(() => undefined);
  return BY_PAGE_STATUS[answer?.status ?? 0] ?? UNREACHABLE;
}

export function openSocket(): Transport {
  const url = new URL('ws', location.href);
  url.protocol = url.protocol.replace('http', 'ws');
  let socket: WebSocket | undefined;

  const packets = new Observable<ArrayBuffer>((subscriber) => {
    const fail = (reason: string) => subscriber.error(new Error(reason));
    let opened = false;
    socket = new WebSocket(url);
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => (opened = true);
    socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => subscriber.next(data);
    socket.onclose = ({ code, reason }) => {
      if (code === REFUSED)
        subscriber.error(new RefusedError(`The server refused this page: ${reason || 'no reason given'}`));
      else if (opened) fail(reason || 'The connection to the server was lost');
      else if (!subscriber.closed) void whyNotOpened().then(fail);
    };
    return () => socket?.close();
  });

  return {
    messages: packets.pipe(map((packet): ServerMessage => decodeServerMessage(new Uint8Array(packet)))),
    send(message) {
      if (socket?.readyState === WebSocket.OPEN) socket.send(encodeClientMessage(message) as Uint8Array<ArrayBuffer>);
    },
  };
}
