import { decodeServerMessage, encodeClientMessage, type ServerMessage } from '@datablock/proto';
import { map, Observable } from 'rxjs';
import { Refusal, type Transport } from './transport.ts';

/** RFC 6455's "policy violation". A server that is full or restarting closes with another code, and is tried again. */
const REFUSED = 1008;

/** The WebSocket of the server that served this page, under whatever path that was. */
export function openSocket(): Transport {
  const url = new URL('ws', location.href);
  url.protocol = url.protocol.replace('http', 'ws');
  let socket: WebSocket | undefined;

  const packets = new Observable<ArrayBuffer>((subscriber) => {
    socket = new WebSocket(url);
    socket.binaryType = 'arraybuffer';
    socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => subscriber.next(data);
    socket.onclose = ({ code, reason }) =>
      subscriber.error(
        code === REFUSED
          ? new Refusal(`The server refused this page: ${reason || 'it gave no reason'}`)
          : new Error(reason || 'The server cannot be reached'),
      );
    return () => socket?.close();
  });

  return {
    messages: packets.pipe(map((packet): ServerMessage => decodeServerMessage(new Uint8Array(packet)))),
    send(message) {
      if (socket?.readyState === WebSocket.OPEN) socket.send(encodeClientMessage(message) as Uint8Array<ArrayBuffer>);
    },
  };
}
