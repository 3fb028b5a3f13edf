/** These encoders are written from the standards, and share no code with the decoders that they test. */

export const hex = (text) => Uint8Array.from(text.match(/\w\w/g) ?? [], (pair) => parseInt(pair, 16));
export const toHex = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, '0')).join('');
export const join = (...parts) => Uint8Array.from(parts.flatMap((part) => [...part]));

/** Each field is a value and its width in bits. The result is a string of ones and zeros. */
const pack = (...fields) =>
  fields
    .map(([value, width]) =>
      BigInt.asUintN(width, BigInt(Math.round(value)))
        .toString(2)
        .padStart(width, '0'),
    )
    .join('');
const bytesOf = (bits) => Uint8Array.from(bits.match(/.{8}/g), (byte) => parseInt(byte, 2));
export const packed = (...fields) => bytesOf(pack(...fields));

/** A Mode S frame is its fields followed by their CRC, which is found here by long division. */
export function modeS(fields, overlay = 0) {
  const bits = pack(...fields);
  let rest = BigInt(`0b${bits}`) << 24n;
  for (let at = BigInt(bits.length + 23); at >= 24n; at--) if (rest >> at) rest ^= 0x1fff409n << (at - 24n);
  return bytesOf(bits + pack([Number(rest) ^ overlay, 24]));
}

export function position({ address = 0xabc123, lat, lon, odd, surface = false, head = 0x8d }) {
  const span = surface ? 90 : 360;
  const part = (value, size) => Math.round(2 ** 17 * (value / size - Math.floor(value / size)));
  const height = span / (60 - odd);
  const y = part(lat, height);
  const sent = (height * (Math.floor(lat / height) + y / 2 ** 17) * Math.PI) / 180;
  const zones = Math.floor((2 * Math.PI) / Math.acos(1 - (1 - Math.cos(Math.PI / 30)) / Math.cos(sent) ** 2)) || 1;
  const x = part(lon, span / Math.max(Math.min(zones, 59) - odd, 1));
  const start = surface
    ? [
        [7, 5],
        [20, 7],
        [0, 8],
      ]
    : [
        [11, 5],
        [0, 3],
        [0xc38, 12],
      ];
  return modeS([[head, 8], [address, 24], ...start, [odd, 2], [y, 17], [x, 17]]);
}

export function beastFrame(frame, count = 0) {
  const body = join(packed([count, 48], [0x1a, 8]), frame);
  const type = { 2: 0x31, 7: 0x32, 14: 0x33 }[frame.length];
  return join(
    [0x1a, type],
    [...body].flatMap((byte) => (byte === 0x1a ? [byte, byte] : byte)),
  );
}

export const sbsLine = ({ address = 'ABC123', lat = 52, lon = 4, time = '2024/01/31,12:00:00.000' } = {}) =>
  `MSG,3,1,1,${address},1,${time},${time},,37000,,,${lat},${lon},,,0,0,0,0`;

export function nmea(body) {
  const sum = [...body].reduce((sum, character) => sum ^ character.charCodeAt(0), 0);
  return `!${body}*${toHex([sum]).toUpperCase()}`;
}

export function aisPosition({
  mmsi = 244000001,
  lat = 52,
  lon = 4,
  status = 0,
  knots = 10,
  course = 90,
  second = 60,
} = {}) {
  const fields = [
    [1, 6],
    [0, 2],
    [mmsi, 30],
    [status, 4],
    [0, 8],
    [knots * 10, 10],
    [0, 1],
    [lon * 6e5, 28],
    [lat * 6e5, 27],
  ];
  const bits = pack(...fields, [course * 10, 12], [511, 9], [second, 6], [0, 25]);
  const codes = bits.match(/.{6}/g).map((six) => parseInt(six, 2));
  return nmea(`AIVDM,1,1,,A,${String.fromCharCode(...codes.map((code) => code + (code < 40 ? 48 : 56)))},0`);
}

export const aisstreamMessage = (type, body, time = '2023-05-10 11:46:52.509865357 +0000 UTC') =>
  JSON.stringify({
    Message: { [type]: { UserID: 2579999, ...body } },
    MessageType: type,
    MetaData: { MMSI: 2579999, ShipName: 'AURORA   ', latitude: 1, longitude: 1, time_utc: time },
  });

export const block = (category, ...records) => {
  const body = join(...records);
  return join(packed([category, 8], [body.length + 3, 16]), body);
};

/** The CAT062 record has items 010, 070, 105, 185, 060, perhaps 380, 040, 080 and 136. */
export const track062 = ({ number = 7, time = 3600, lat = 52, lon = -4, address = 0, status = 0 } = {}) =>
  join(
    [0x9b, address ? 0x5d : 0x4d, 0x20, 1, 2],
    packed(
      [time * 128, 24],
      [(lat * 2 ** 25) / 180, 32],
      [(lon * 2 ** 25) / 180, 32],
      [-400, 16],
      [0, 16],
      [0o7700, 16],
    ),
    address ? packed([0x80, 8], [address, 24]) : [],
    packed([number, 16], [1, 8], [status, 8], [350 * 4, 16]),
  );

export const finalFrame = (bytes) => join(packed([bytes.length + 12, 16], [0, 48]), bytes, hex('a5a5a5a5'));

/** The payload is wrapped in UDP, IPv4 and a padded Ethernet frame with a VLAN tag. */
export const ethernet = (payload) =>
  join(
    new Uint8Array(12),
    hex('8100 0001 0800 4500 0000 0000 4000 4011 0000 7f000001 7f000001 2198 2198'),
    packed([payload.length + 8, 16], [0, 16]),
    payload,
    [0, 0],
  );

const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);

export const pcap = (time, ...packets) =>
  join(
    words(0xa1b2c3d4, 0x40002, 0, 0, 65535, 1),
    ...packets.map((data) => join(words(time, 0, data.length, data.length), data)),
  );

/** The capture has its timestamps in nanoseconds. */
export function pcapng(time, ...packets) {
  const chunk = (type, body) => {
    const length = 12 + 4 * Math.ceil(body.length / 4);
    return join(words(type, length), body, new Uint8Array(length - 12 - body.length), words(length));
  };
  const stamp = [Math.floor((time * 1e9) / 2 ** 32), (time * 1e9) % 2 ** 32];
  return join(
    chunk(0x0a0d0d0a, words(0x1a2b3c4d, 1, -1, -1)),
    chunk(1, words(1, 65535, 0x10009, 9, 0)),
    ...packets.map((data) => chunk(6, join(words(0, ...stamp, data.length, data.length), data))),
  );
}

const varint = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))]);

/** A protobuf message is given as its fields by number. A float is `{ float }`, and a repeated field a list. */
function message(fields) {
  const field = (number, value) => {
    if (typeof value === 'number') return [number * 8, ...varint(value)];
    if (value.float !== undefined) return [number * 8 + 5, ...new Uint8Array(Float32Array.of(value.float).buffer)];
    const bytes = typeof value === 'string' ? new TextEncoder().encode(value) : message(value);
    return [number * 8 + 2, ...varint(bytes.length), ...bytes];
  };
  return join(
    ...Object.entries(fields).flatMap(([number, values]) =>
      [values ?? []].flat().map((value) => field(+number, value)),
    ),
  );
}

export const gtfsFeed = (time, ...entities) => message({ 1: { 1: '2.0', 3: time }, 2: entities });

export const gtfsVehicle = ({ entity = 'e1', id = '1234', lat = 42.5, lon = -71, time, bearing } = {}) => ({
  1: entity,
  4: {
    1: { 5: 'Red' },
    2: { 1: { float: lat }, 2: { float: lon }, 3: bearing === undefined ? undefined : { float: bearing } },
    5: time,
    8: { 1: id },
  },
});

/** A plot has items 010, 140, 020, 040, 070 and 090, and may have 220 and 161. Its range is in nautical miles. */
export const plot048 = ({
  sic = 2,
  time = 3600,
  type = 0xa0,
  range = 30,
  bearing = 90,
  squawk = 0o1234,
  level = 350,
  address = 0,
  number = 0,
} = {}) =>
  join(
    packed([0xfd, 8], [(address && 0x80) + (number && 0x10), 8], [1, 8], [sic, 8], [time * 128, 24], [type, 8]),
    packed([range * 256, 16], [(bearing * 2 ** 16) / 360, 16], [squawk, 16], [level * 4, 16]),
    address ? packed([address, 24]) : [],
    number ? packed([number, 16]) : [],
  );

/** A north marker has items 010, 000, 030 and 120. */
export const northMarker = ({ sic = 2, lat = 45, lon = -22.5, height = 0 } = {}) =>
  block(
    34,
    packed(
      [0xe110, 16],
      [1, 8],
      [sic, 8],
      [1, 8],
      [0, 24],
      [height, 16],
      [(lat * 2 ** 23) / 180, 24],
      [(lon * 2 ** 23) / 180, 24],
    ),
  );

/** The velocity's fields are those of an aircraft going 30 kt south and 40 kt east, and down at 640 ft/min. */
export function uatMessage({
  qualifier = 0,
  address = 0xabc123,
  lat = 45,
  lon = -90,
  text = '',
  isCallsign = true,
  ground = false,
} = {}) {
  const angle = (degrees) => (((degrees + 360) % 360) * 2 ** 24) / 360;
  const velocity = ground
    ? [
        [2, 2],
        [0, 2],
        [13, 10],
        [1, 2],
        [128, 9],
        [0, 11],
      ]
    : [
        [0, 3],
        [1, 1],
        [31, 10],
        [0, 1],
        [41, 10],
        [3, 2],
        [11, 9],
      ];
  const basic = packed(
    [text ? 1 : 0, 5],
    [qualifier, 3],
    [address, 24],
    [angle(lat) % 2 ** 23, 23],
    [angle(lon), 24],
    [0, 1],
    [241, 12],
    [8, 4],
    ...velocity,
    [0, 4],
  );
  if (!text) return `-${toHex(basic)}00;`;
  const digits = [7, ...[...text.padEnd(8)].map((character) => (character === ' ' ? 36 : parseInt(character, 36)))];
  const words = [0, 3, 6].map((i) => [digits[i] * 1600 + digits[i + 1] * 40 + digits[i + 2], 16]);
  return `-${toHex(join(basic, packed(...words, [2, 3], [0, 27], [+isCallsign, 1], [0, 1]), new Uint8Array(7)))};`;
}

export const siriActivity = ({
  vehicle = 'B7',
  operator = '',
  lat = 53,
  time = '2024-03-25T12:00:00+01:00',
  more = '',
} = {}) =>
  `<VehicleActivity><RecordedAtTime>${time}</RecordedAtTime><MonitoredVehicleJourney><LineRef>L:9</LineRef>
  <OperatorRef>${operator}</OperatorRef>${more}<VehicleLocation><Longitude>-1.5</Longitude><Latitude>${lat}</Latitude>
  </VehicleLocation><VehicleRef>${vehicle}</VehicleRef></MonitoredVehicleJourney></VehicleActivity>`;

export const siriDelivery = (...activities) =>
  `<?xml version="1.0"?>\n<Siri xmlns="http://www.siri.org.uk/siri"><ServiceDelivery><VehicleMonitoringDelivery>
  ${activities.join('\n')}</VehicleMonitoringDelivery></ServiceDelivery></Siri>`;

export const vatsimData = (time, ...pilots) =>
  JSON.stringify({
    general: { version: 3, update_timestamp: time },
    pilots: pilots.map((pilot) => ({
      ...{ cid: 7654321, name: 'Pat Example', callsign: 'TST12', latitude: 50, longitude: 8, altitude: 10_000 },
      ...{ groundspeed: 250, transponder: '1000', heading: 70, flight_plan: null, last_updated: time, ...pilot },
    })),
  });
