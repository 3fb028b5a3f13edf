import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIP, isIPv6 } from 'node:net';
import { UsageError } from '../../errors.ts';
import type { SourceAddress } from './address.ts';
import type { Feed } from './feed.ts';
import { endpointOf, MessageQueue, readStream, streamOptions } from './stream.ts';

const MULTICAST = /^(2(2[4-9]|3\d)\.|ff[\da-f]{2}:)/i;
/** The socket asks for a large buffer, because a radar system sends a whole scan in one burst. */
const RECEIVE_BUFFER_BYTES = 2 ** 21;
/** The pattern matches text that ends with a whole NMEA sentence, AVR frame or SBS message. */
const WHOLE_MESSAGE = /[!$][^*\n]{5,400}\*[\da-f]{2}(,.*)?$|[\da-f]{14};$|(MSG|MLAT)(,[^,\n]*){21,24}$/i;
const TAIL_BYTES = 500;

/** A UDP feed listens on a port, and joins a multicast group if its host is one. */
export function udpFeed(address: SourceAddress): Feed {
  const { name, host, port } = endpointOf(address, 'udp://0.0.0.0:10110');
  const options = streamOptions(address);
  const isGroup = isIP(host) > 0 && MULTICAST.test(host);
  const [local, sender] = ['interface', 'sender'].map((setting) => {
    const value = isGroup ? address.text(setting) : undefined;
    if (value !== undefined && !isIP(value)) throw new UsageError(`#${setting} takes an IP address`);
    return value;
  });

  return {
    name,
    async *connect(signal) {
      const socket = createSocket({ type: isIPv6(host) ? 'udp6' : 'udp4', reuseAddr: isGroup, signal });
      const queue = new MessageQueue(signal);
      socket.on('message', (datagram) => queue.enqueue(terminateLine(datagram)));
      socket.on('error', (error) => queue.destroy(error));
      // A socket bound to its group hears no other group on the port. Windows forbids that, and IPv6 sometimes does.
      const anywhere = isGroup && (process.platform === 'win32' || isIPv6(host));
      await once(socket.bind(port, anywhere ? undefined : host), 'listening', { signal });
      if (sender) socket.addSourceSpecificMembership(sender, host, local);
      else if (isGroup) socket.addMembership(host, local);
      try {
        socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
      } catch {
        // Some systems refuse a buffer that they cannot give in full, and keep their default size.
      }
      yield* readStream(queue, options, signal);
    },
  };
}

/** Some senders end a line with the datagram, and others cut lines anywhere, so only a whole message gets a newline. */
function terminateLine(datagram: Buffer): Buffer {
  const tail = datagram.subarray(-TAIL_BYTES).toString('latin1');
  return /^[ -~\r\n\t]*$/.test(tail) && WHOLE_MESSAGE.test(tail)
    ? Buffer.concat([datagram, Buffer.from('\n')])
    : datagram;
}
