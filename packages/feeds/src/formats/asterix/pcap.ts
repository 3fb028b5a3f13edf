import { type DecodeContext, InputError } from '../../decoder/format.ts';
import { concatBytes } from '../../input/bytes.ts';

const [MICROSECONDS, NANOSECONDS, PCAPNG, PCAPNG_ORDER] = [0xa1b2c3d4, 0xa1b23c4d, 0x0a0d0d0a, 0x1a2b3c4d];
const [INTERFACE_BLOCK, PACKET_BLOCK, RESOLUTION_OPTION] = [1, 6, 9];
/** The link header's length depends on the link type: loopback, Ethernet, raw, Linux SLL, IPv4, IPv6 or Linux SLL2. */
const LINK_HEADERS: Partial<Record<number, number>> = { 0: 4, 1: 14, 101: 0, 113: 16, 228: 0, 229: 0, 276: 20 };
const [ETHERNET, UDP] = [1, 17];
const VLAN_TAGS = [0x8100, 0x88a8];
/** A longer record means damage, because tcpdump captures at most a quarter of this many bytes. */
const MAX_RECORD_BYTES = 2 ** 20;
const MAX_INTERFACES = 1000;

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const isClassic = (magic: number) => magic === MICROSECONDS || magic === NANOSECONDS;

export function isPcap(bytes: Uint8Array): boolean {
  if (bytes.length < 12) return false;
  const view = viewOf(bytes);
  return [true, false].some(
    (littleEndian) =>
      isClassic(view.getUint32(0, littleEndian)) ||
      (view.getUint32(0) === PCAPNG && view.getUint32(8, littleEndian) === PCAPNG_ORDER),
  );
}

/** The decoder extracts the UDP payloads of a pcap or pcapng file. */
export function splitPackets(context: DecodeContext, onPayload: (payload: Uint8Array, time: number) => void) {
  let pending: Uint8Array = new Uint8Array();
  let damaged = false;
  let littleEndian = true;
  let container: 'pcap' | 'pcapng' | undefined;
  /** Each capture interface has a link type and a timestamp resolution. */
  let interfaces: { type: number; rate: number }[] = [];

  function push(chunk: Uint8Array): void {
    if (damaged) return;
    let bytes: Uint8Array = concatBytes([pending, chunk]);
    while (bytes.length >= 24) {
      const length = lengthOf(viewOf(bytes));
      damaged = length < 12 || length > MAX_RECORD_BYTES;
      if (damaged) return context.skip('the rest of the capture is damaged');
      if (length > bytes.length) break;
      read(bytes.subarray(0, length));
      bytes = bytes.subarray(length);
    }
    pending = bytes;
  }

  function end(): void {
    if (!damaged && pending.length >= 24) context.skip('the last packet is cut off');
  }

  function lengthOf(view: DataView): number {
    if (container === 'pcap') return 16 + view.getUint32(8, littleEndian);
    if (view.getUint32(0) === PCAPNG) {
      container = 'pcapng';
      littleEndian = view.getUint32(8, true) === PCAPNG_ORDER;
      interfaces = [];
    }
    return container ? view.getUint32(4, littleEndian) : 24;
  }

  function read(record: Uint8Array) {
    const view = viewOf(record);
    const word = (at: number) => view.getUint32(at, littleEndian);
    if (!container) {
      container = 'pcap';
      littleEndian = isClassic(view.getUint32(0, true));
      interfaces = [{ type: word(20) & 0xffff, rate: word(0) === NANOSECONDS ? 1e9 : 1e6 }];
    } else if (container === 'pcap') {
      const [{ type, rate }] = interfaces;
      readPacket(record.subarray(16), type, word(0) + word(4) / rate);
    } else if (word(0) === INTERFACE_BLOCK && interfaces.length < MAX_INTERFACES) {
      interfaces.push({ type: view.getUint16(8, littleEndian), rate: rateOf(view) });
    } else if (word(0) === PACKET_BLOCK && record.length >= 32 && word(8) < interfaces.length) {
      const { type, rate } = interfaces[word(8)];
      readPacket(record.subarray(28, 28 + word(20)), type, (word(12) * 2 ** 32 + word(16)) / rate);
    }
  }

  function rateOf(block: DataView): number {
    for (let at = 16; at + 8 < block.byteLength; at += 4 + 4 * Math.ceil(block.getUint16(at + 2, littleEndian) / 4)) {
      if (block.getUint16(at, littleEndian) !== RESOLUTION_OPTION) continue;
      const exponent = block.getUint8(at + 4);
      return exponent & 0x80 ? 2 ** (exponent & 0x7f) : 10 ** exponent;
    }
    return 1e6;
  }

  function readPacket(packet: Uint8Array, link: number, time: number) {
    const short = (at: number) => packet[at] * 256 + packet[at + 1];
    let ip = LINK_HEADERS[link];
    if (ip === undefined) throw new InputError(`it is a packet capture of link type ${link}, which is not read`);
    while (link === ETHERNET && VLAN_TAGS.includes(short(ip - 2))) ip += 4;
    const version = packet[ip] >> 4;
    if (packet[ip + (version === 4 ? 9 : 6)] !== UDP || (version !== 4 && version !== 6)) return;
    // Only the first IP fragment of a datagram has the UDP header and starts with a whole block.
    if (version === 4 && short(ip + 6) & 0x1fff) return;
    const udp = ip + (version === 4 ? 4 * (packet[ip] & 15) : 40);
    // Ethernet pads short frames, so the payload's length comes from the UDP header.
    onPayload(packet.subarray(udp + 8, udp + short(udp + 4)), time);
  }
  return { push, end };
}
