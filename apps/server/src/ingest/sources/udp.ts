import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIP, isIPv6 } from 'node:net';
import { UsageError } from '../../errors.ts';
import type { SourceAddress } from './address.ts';
import type { Feed } from './retry.ts';
import { endpointOf, MessageQueue, readStream, streamOptions } from './stream.ts';

const MULTICAST = /^(2(2[4-9]|3\d)\.|ff[\da-f]{2}:)/i;
/** Bytes that the system is asked to hold. A radar system sends a whole scan in one burst. */
const RECEIVE_BUFFER = 2 ** 21;
/** Text whose last line is a whole NMEA sentence, AVR frame or SBS message. */
const WHOLE_MESSAGE = /[!$][^*\n]{5,400}\*[\da-f]{2}(,.*)?$|[\da-f]{14};$|(MSG|MLAT)(,[^,\n]*){21,24}$/i;
/** Bytes at the end of a datagram that are looked at. */
const TAIL = 500;

/** Listens on a port, and joins a multicast group if the host is one. */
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
      const inbox = new MessageQueue(signal);
      socket.on('message', (datagram) => inbox.deliver(endLine(datagram))).on('error', (error) => inbox.destroy(error));
      // Bound to the group, it hears no other that shares the port. Windows does not allow that, nor does IPv6 always.
      const anywhere = isGroup && (process.platform === 'win32' || isIPv6(host));
      await once(socket.bind(port, anywhere ? undefined : host), 'listening', { signal });
      if (sender) socket.addSourceSpecificMembership(sender, host, local);
      else if (isGroup) socket.addMembership(host, local);
      try {
        socket.setRecvBufferSize(RECEIVE_BUFFER);
      } catch {
        // Some systems refuse what they cannot give in full, and keep their usual size.
      }
      yield* readStream(inbox, options, signal);
    },
  };
}

/** Some senders take the end of a datagram for the end of a line. Others cut a serial stream anywhere. */
function endLine(datagram: Buffer): Buffer {
  const tail = datagram.subarray(-TAIL).toString('latin1');
  return /^[ -~\r\n\t]*$/.test(tail) && WHOLE_MESSAGE.test(tail)
    ? Buffer.concat([datagram, Buffer.from('\n')])
    : datagram;
}
