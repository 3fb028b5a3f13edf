import { once } from 'node:events';
import { connect } from 'node:net';
import type { SourceAddress } from './address.ts';
import type { Feed } from './feed.ts';
import { endpointOf, readStream, streamOptions } from './stream.ts';

const CONNECT_TIMEOUT_S = 10;

export function tcpFeed(address: SourceAddress): Feed {
  const { name, host, port } = endpointOf(address, 'tcp://192.168.1.20:30005');
  const options = streamOptions(address);
  return {
    name,
    async *connect(signal) {
      const socket = connect({ host, port, signal, timeout: CONNECT_TIMEOUT_S * 1000 });
      socket.on('timeout', () => socket.destroy(new Error('the connection timed out')));
      await once(socket, 'connect');
      yield* readStream(socket.setTimeout(0), options, signal);
    },
  };
}
