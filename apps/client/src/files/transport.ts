import { decodeServerMessage } from '@datablock/proto';
import { map, Observable } from 'rxjs';
import type { Transport } from '../connection/transport.ts';
import type { FromSession, ToSession } from './messages.ts';

/** A conversation with a worker that has read its file. */
export function openPort(worker: Worker): Transport {
  const { port1: port, port2 } = new MessageChannel();
  const send = (message: ToSession) => port.postMessage(message);
  const packets = new Observable<Uint8Array>((subscriber) => {
    port.onmessage = ({ data }: MessageEvent<FromSession>) =>
      typeof data === 'string' ? subscriber.error(new Error(data)) : subscriber.next(data);
    worker.postMessage(port2, [port2]);
    return () => {
      send(null);
      port.close();
    };
  });
  return { messages: packets.pipe(map(decodeServerMessage)), send };
}
