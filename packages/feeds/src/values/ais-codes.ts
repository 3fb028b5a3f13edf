/** ITU-R M.1371 numbers the navigational statuses in this order. */
const NAV_STATUSES = [
  'under way',
  'at anchor',
  'not under command',
  'restricted',
  'constrained by draught',
  'moored',
  'aground',
  'fishing',
  'sailing',
];

/** A ship type is named by its whole AIS code, or by the tens digit where the last digit only classifies the cargo. */
const SHIP_TYPES: Partial<Record<number, string>> = {
  ...{ 30: 'fishing', 31: 'towing', 32: 'towing', 33: 'dredger', 34: 'diving', 35: 'military', 36: 'sailing' },
  ...{ 37: 'pleasure', 50: 'pilot', 51: 'rescue', 52: 'tug', 53: 'tender', 55: 'police', 58: 'medical' },
};
const SHIP_GROUPS: Partial<Record<number, string>> = { 4: 'high speed', 6: 'passenger', 7: 'cargo', 8: 'tanker' };

/** Tables often spell a status out as the standard does, such as "Under way using engine". */
const LONG_STATUSES: [RegExp, number][] = [
  [/using engine/i, 0],
  [/^anchored/i, 1],
  [/^restricted/i, 3],
  [/^constrained/i, 4],
  [/fishing/i, 7],
  [/sailing/i, 8],
];

export function abbreviateStatus(words: string): string {
  const code = LONG_STATUSES.find(([pattern]) => pattern.test(words))?.[1];
  return code === undefined ? words : NAV_STATUSES[code];
}

export const navStatusName = (code: number): string | undefined => NAV_STATUSES[code];
export const shipTypeName = (code: number) => SHIP_TYPES[code] ?? SHIP_GROUPS[Math.floor(code / 10)];

/** AIS gives 0 for a size that is unknown. With no distance to the bow or to port, only the antenna's place is unknown. */
export function hullOf(bow: number, stern: number, port: number, starboard: number): string | undefined {
  const [length, beam] = [bow + stern, port + starboard];
  if (!(length > 0 && beam > 0)) return undefined;
  const sides = bow === 0 && port === 0 ? [length / 2, length / 2, beam / 2, beam / 2] : [bow, stern, port, starboard];
  return sides.map((metres) => Number(metres.toFixed(1))).join();
}

export const mmsiId = (mmsi: number) => String(mmsi).padStart(9, '0');
