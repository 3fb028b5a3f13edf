import { decodeServerMessage, encodeClientMessage, type ServerMessage } from '@datablock/proto';
import { map, Observable } from 'rxjs';
import type { Transport } from './transport.ts';

/** The WebSocket of the server that served this page, under whatever path that was. */
export function openSocket(): Transport {
  const url = new URL('ws', location.href);
  url.protocol = url.protocol.replace('http', 'ws');
  let socket: WebSocket | undefined;

  const packets = new Observable<ArrayBuffer>((subscriber) => {
    socket = new WebSocket(url);
    socket.binaryType = 'arraybuffer';
    socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => subscriber.next(data);
    socket.onclose = ({ reason }) => subscriber.error(new Error(reason || 'The server cannot be reached'));
    return () => socket?.close();
  });

  return {
    messages: packets.pipe(map((packet): ServerMessage => decodeServerMessage(new Uint8Array(packet)))),
    send(message) {
      if (socket?.readyState === WebSocket.OPEN) socket.send(encodeClientMessage(message) as Uint8Array<ArrayBuffer>);
    },
  };
}
