import { once } from 'node:events';
import { connect } from 'node:net';
import type { SourceAddress } from './address.ts';
import type { Feed } from './retry.ts';
import { endpointOf, readStream, streamOptions } from './stream.ts';

/** Seconds that dialling may take. */
const DIALLING = 10;

/** Dials a receiver, and reads what it sends. */
export function tcpFeed(address: SourceAddress): Feed {
  const { name, host, port } = endpointOf(address, 'tcp://192.168.1.20:30005');
  const options = streamOptions(address);
  return {
    name,
    async *connect(signal) {
      const socket = connect({ host, port, signal, timeout: DIALLING * 1000 });
      socket.on('timeout', () => socket.destroy(new Error('the connection timed out')));
      await once(socket, 'connect');
      yield* readStream(socket.setTimeout(0), options, signal);
    },
  };
}
