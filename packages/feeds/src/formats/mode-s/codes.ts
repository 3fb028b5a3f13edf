/** ICAO Annex 10, volume IV, defines the Mode S CRC and the codes for identity and altitude. */

const POLYNOMIAL = 0xfff409;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 16;
  for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x800000 ? POLYNOMIAL : 0)) & 0xffffff;
  return crc;
});

/** The CRC remainder is zero for an intact squitter. In a reply to a radar it equals the sender's address. */
export function crcRemainder(frame: Uint8Array): number {
  const end = frame.length - 3;
  let crc = 0;
  for (let i = 0; i < end; i++) crc = ((crc << 8) & 0xffffff) ^ CRC_TABLE[(crc >> 16) ^ frame[i]];
  return crc ^ ((frame[end] << 16) | (frame[end + 1] << 8) | frame[end + 2]);
}

/** A 13-bit identity or altitude code holds its pulses in this order, from the lowest bit. */
const [D4, B4, D2, B2, D1, B1, M, A4, C4, A2, C2, A1, C1] = Array.from({ length: 13 }, (_, bit) => 1 << bit);
const Q = D1;

const packPulses = (code: number, pulses: number[]) =>
  pulses.reduce((sum, pulse) => 2 * sum + (code & pulse ? 1 : 0), 0);

function fromGray(gray: number): number {
  let value = 0;
  for (; gray > 0; gray >>= 1) value ^= gray;
  return value;
}

const SQUAWK_PULSES = [A4, A2, A1, B4, B2, B1, C4, C2, C1, D4, D2, D1];

export const decodeIdentityCode = (code: number) => packPulses(code, SQUAWK_PULSES).toString(8).padStart(4, '0');

/** A 13-bit altitude code counts in steps of 25 ft if its Q bit is set, and otherwise is a Gillham code in 100 ft. */
export function decodeAltitudeFeet(code: number): number | undefined {
  if (code === 0 || code & M) return undefined;
  if (code & Q) return 25 * (((code >> 7) << 5) | (code & B1 ? 16 : 0) | (code & 15)) - 1000;
  const fiveHundreds = fromGray(packPulses(code, [D2, D4, A1, A2, A4, B1, B2, B4]));
  const step = fromGray(packPulses(code, [C1, C2, C4]));
  if (step === 0 || step === 5 || step === 6) return undefined;
  const hundreds = Math.min(step, 5);
  return 500 * fiveHundreds + 100 * (fiveHundreds % 2 ? 6 - hundreds : hundreds) - 1300;
}

/** Surface speed is quantised in bands. Each row has a band's first movement code, its knots, and its step in knots. */
const MOVEMENT_BANDS = [
  [1, 0, 0.125],
  [9, 1, 0.25],
  [13, 2, 0.5],
  [39, 15, 1],
  [94, 70, 2],
  [109, 100, 5],
];

export function decodeMovementKnots(code: number): number | undefined {
  const band = code <= 124 ? MOVEMENT_BANDS.findLast(([first]) => code >= first) : undefined;
  return band && band[1] + band[2] * (code - band[0]);
}
