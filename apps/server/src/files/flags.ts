import { KINDS } from '@datablock/core';
import { COLUMN_FIELDS, formatNames, UNITS } from '@datablock/feeds';
import { InvalidArgumentError, Option } from 'commander';

/** Every command that reads files takes these flags. Commander parses them into a ReadOptions. */
export const readFlags = (): Option[] => [
  new Option('--format <name>', 'the format, if it is not detected').choices(formatNames()),
  new Option('--kind <kind>', 'what the targets are, if the file does not say').choices(KINDS),
  new Option(
    '--columns <field=name,...>',
    'the columns of a table, by name or number, such as id=vehicle,lat=3',
  ).argParser((text) => pairsIn(text, COLUMN_FIELDS)),
  new Option('--units <quantity=unit,...>', 'the units of a table, such as altitude=m,speed=km/h').argParser(unitsIn),
  new Option('--date-order <order>', 'whether the day or the month comes first').choices(['dmy', 'mdy']),
  new Option('--encoding <name>', 'the text encoding, such as windows-1250').argParser(encodingIn),
  new Option('--receiver <lat,lon>', 'where a Mode S receiver or a radar stands').argParser(receiverIn),
];

function pairsIn<Key extends string>(text: string, keys: Key[]): Record<Key, string> {
  const pairs = text.split(/,(?=\s*\w+=)/).map((pair) => {
    const [, key, value] = /^\s*(\w+)=(.+)$/.exec(pair) ?? [];
    if (!keys.includes(key as Key)) throw new InvalidArgumentError(`Expected one of ${keys.join(', ')}, then "=".`);
    return [key, value.trim()];
  });
  return Object.fromEntries(pairs) as Record<Key, string>;
}

function unitsIn(text: string) {
  const units = pairsIn(text, Object.keys(UNITS));
  for (const [quantity, sizes] of Object.entries(UNITS)) {
    if (quantity in units && !Object.hasOwn(sizes, units[quantity])) {
      throw new InvalidArgumentError(`The unit of ${quantity} is one of ${Object.keys(sizes).join(', ')}.`);
    }
  }
  return units;
}

/** Several radars are each named by their SAC and SIC, as in `25/13=45.1,15.2,25/14=46.3,16.4`. */
function receiverIn(text: string) {
  if (!text.includes('=')) return latLonIn(text);
  const radars = text.split(/,(?=\s*\d+\/)/).map((pair) => {
    const [, sac, sic, site] = /^\s*(\d{1,3})\/(\d{1,3})=(.*)$/.exec(pair) ?? [];
    if (!site) throw new InvalidArgumentError('Expected SAC/SIC=LAT,LON, such as 25/13=45.1,15.2.');
    return [`${Number(sac)}/${Number(sic)}`, latLonIn(site)] as const;
  });
  return { ...radars[0][1], radars: Object.fromEntries(radars) };
}

function latLonIn(text: string) {
  const [lat, lon, ...more] = splitNumbers(text);
  if (more.length === 0 && isLatLon(lat, lon)) return { lat, lon };
  throw new InvalidArgumentError('Expected LAT,LON in degrees, such as 51.48,-0.45.');
}

function encodingIn(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new InvalidArgumentError('Expected a name such as utf-8, utf-16le, windows-1250 or shift_jis.');
  }
}

/** A list such as `51.5,-0.4` is split at its commas. An empty item becomes NaN, not 0. */
export const splitNumbers = (text: string) => text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));

export const isLatLon = (lat: number, lon: number) => Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
