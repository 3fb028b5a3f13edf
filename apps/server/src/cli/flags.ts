import { type Command, InvalidArgumentError, Option } from 'commander';

const OFF = /^(0|false|no|off)$/i;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/i;

export function flag(usage: string, description: string, parse?: (text: string) => unknown): Option {
  const option = new Option(usage, description);
  return parse ? option.argParser(parse) : option;
}

/** Every flag gets an environment variable: `--map-style` has DATABLOCK_MAP_STYLE. */
export const withFlags = (command: Command, options: Option[]) =>
  options.reduce((command, option) => command.addOption(withVariable(option)), command);

function withVariable(option: Option): Option {
  const variable = `DATABLOCK_${option.name().replaceAll('-', '_').toUpperCase()}`;
  const value = process.env[variable] ?? '';
  // Commander treats any variable that exists as set, even an empty one or "false".
  if (value === '' || (option.isBoolean() && OFF.test(value))) Reflect.deleteProperty(process.env, variable);
  return option.env(variable);
}

export const dataFlag = () =>
  flag('--data <dir>', "the folder of reference tables; left out, in the user's data folder");

function expected(what: string): never {
  throw new InvalidArgumentError(`Expected ${what}.`);
}

const toNumber = (text: string) => (DECIMAL.test(text.trim()) ? Number(text) : NaN);

export const numberBetween = (min: number, max: number) => (text: string) => {
  const value = toNumber(text);
  return value >= min && value <= max ? value : expected(`a number from ${min} to ${max}`);
};

export const integerBetween = (min: number, max: number) => (text: string) => {
  const value = toNumber(text);
  return Number.isInteger(value) && value >= min && value <= max
    ? value
    : expected(`a whole number from ${min} to ${max}`);
};

export function positive(text: string): number {
  const value = toNumber(text);
  return value > 0 && value < Infinity ? value : expected('a number above 0');
}

export const sizeUpTo = (max: number) => (text: string) => {
  const sides = text.split(/x/i).map(toNumber);
  return sides.length === 2 && sides.every((side) => side >= 1 && side <= max)
    ? { w: sides[0], h: sides[1] }
    : expected(`WIDTHxHEIGHT, each from 1 to ${max} pixels`);
};

export function lonLat(text: string): { lon: number; lat: number } {
  const [lon, lat, ...more] = text.split(',').map(toNumber);
  return more.length === 0 && Math.abs(lon) <= 180 && Math.abs(lat) <= 90
    ? { lon, lat }
    : expected('LON,LAT in degrees, such as -0.45,51.48');
}

/** An ISO time is parsed into seconds since 1970. A time with no zone is UTC. */
export function isoTime(text: string): number {
  const [, day, clock = '00:00', zone = 'Z'] = ISO_TIME.exec(text) ?? [];
  const seconds = Date.parse(`${day}T${clock}${zone.toUpperCase()}`) / 1000;
  // Date.parse takes 30 February for a day in March.
  return day && Number.isFinite(seconds) && new Date(day).toISOString().startsWith(day)
    ? seconds
    : expected('an ISO time, such as 2024-05-01T12:00:00Z');
}

export const isWebUrl = (text: string) => URL.canParse(text) && /^https?:$/.test(new URL(text).protocol);

export const webUrl = (text: string) => (isWebUrl(text) ? text : expected('an http or https URL'));

export const mapAddress = (text: string) =>
  isWebUrl(text) || /\.pmtiles$/i.test(text) ? text : expected('an http or https URL, or a .pmtiles file');

export const hostName = (text: string) =>
  /^[\w.:%[\]-]+$/.test(text) ? text.replace(/^\[(.*)\]$/, '$1') : expected('a host name or an IP address');
