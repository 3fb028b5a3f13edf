import { type DecodeContext, InputError, type StreamDecoder } from '../../decoder/format.ts';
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
export class PcapDecoder implements StreamDecoder<Uint8Array> {
  #pending: Uint8Array = new Uint8Array();
  #damaged = false;
  #littleEndian = true;
  #container?: 'pcap' | 'pcapng';
  /** Each capture interface has a link type and a timestamp resolution. */
  #interfaces: { type: number; rate: number }[] = [];
  readonly #context: DecodeContext;
  readonly #onPayload: (payload: Uint8Array, time: number) => void;

  constructor(context: DecodeContext, onPayload: (payload: Uint8Array, time: number) => void) {
    this.#context = context;
    this.#onPayload = onPayload;
  }

  push(chunk: Uint8Array): void {
    if (this.#damaged) return;
    let bytes: Uint8Array = concatBytes([this.#pending, chunk]);
    while (bytes.length >= 24) {
      const length = this.#lengthOf(viewOf(bytes));
      this.#damaged = length < 12 || length > MAX_RECORD_BYTES;
      if (this.#damaged) return this.#context.skip('the rest of the capture is damaged');
      if (length > bytes.length) break;
      this.#read(bytes.subarray(0, length));
      bytes = bytes.subarray(length);
    }
    this.#pending = bytes;
  }

  end(): void {
    if (!this.#damaged && this.#pending.length >= 24) this.#context.skip('the last packet is cut off');
  }

  #lengthOf(view: DataView): number {
    if (this.#container === 'pcap') return 16 + view.getUint32(8, this.#littleEndian);
    if (view.getUint32(0) === PCAPNG) {
      this.#container = 'pcapng';
      this.#littleEndian = view.getUint32(8, true) === PCAPNG_ORDER;
      this.#interfaces = [];
    }
    return this.#container ? view.getUint32(4, this.#littleEndian) : 24;
  }

  #read(record: Uint8Array) {
    const view = viewOf(record);
    const word = (at: number) => view.getUint32(at, this.#littleEndian);
    if (!this.#container) {
      this.#container = 'pcap';
      this.#littleEndian = isClassic(view.getUint32(0, true));
      this.#interfaces = [{ type: word(20) & 0xffff, rate: word(0) === NANOSECONDS ? 1e9 : 1e6 }];
    } else if (this.#container === 'pcap') {
      const [{ type, rate }] = this.#interfaces;
      this.#readPacket(record.subarray(16), type, word(0) + word(4) / rate);
    } else if (word(0) === INTERFACE_BLOCK && this.#interfaces.length < MAX_INTERFACES) {
      this.#interfaces.push({ type: view.getUint16(8, this.#littleEndian), rate: this.#rateOf(view) });
    } else if (word(0) === PACKET_BLOCK && record.length >= 32 && word(8) < this.#interfaces.length) {
      const { type, rate } = this.#interfaces[word(8)];
      this.#readPacket(record.subarray(28, 28 + word(20)), type, (word(12) * 2 ** 32 + word(16)) / rate);
    }
  }

  #rateOf(block: DataView): number {
    for (
      let at = 16;
      at + 8 < block.byteLength;
      at += 4 + 4 * Math.ceil(block.getUint16(at + 2, this.#littleEndian) / 4)
    ) {
      if (block.getUint16(at, this.#littleEndian) !== RESOLUTION_OPTION) continue;
      const exponent = block.getUint8(at + 4);
      return exponent & 0x80 ? 2 ** (exponent & 0x7f) : 10 ** exponent;
    }
    return 1e6;
  }

  #readPacket(packet: Uint8Array, link: number, time: number) {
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
    this.#onPayload(packet.subarray(udp + 8, udp + short(udp + 4)), time);
  }
}
