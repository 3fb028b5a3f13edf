/** These functions read the public reference tables in their publishers' columns. Each throws if it finds nothing. */
import { type Airframe, FOOT, type LonLat, type Navaid, rangeAndBearing, type Runway } from '@datablock/core';
import { tokenizeRow } from '../formats/csv/tokenizer.ts';

export interface IdentityTables {
  blocks?: ReturnType<typeof readAddressBlocks>;
  airlines?: ReturnType<typeof readAirlines>;
  types?: ReturnType<typeof readAircraftTypes>;
}

/** Reads the named columns of each row, and keeps what `read` makes of them. */
function readRows<Item>(text: string, names: string[], read: (cells: string[]) => Item | undefined): Item[] {
  const [header, ...lines] = text.replace(/^\ufeff/, '').split(/\r?\n/);
  const columns = tokenizeRow(header, ',') ?? [];
  const indexes = names.map((name) => columns.indexOf(name));
  if (indexes.includes(-1)) throw new Error(`it has no column "${names[indexes.indexOf(-1)]}"`);
  const items: Item[] = [];
  for (const line of lines) {
    const cells = tokenizeRow(line, ',');
    const item = cells?.length === columns.length ? read(indexes.map((index) => cells[index].trim())) : undefined;
    if (item !== undefined) items.push(item);
  }
  if (items.length === 0) throw new Error('it has no rows that can be used');
  return items;
}

/** Blocks nest, and the smallest that holds an address decides. So the result is sorted by size. */
export function readAddressBlocks(text: string) {
  return readRows(text, ['Start', 'Finish', 'IsMilitary', 'CountryISO2'], ([start, finish, isMilitary, code]) => {
    const [first, last] = [Number(`0x${start}`), Number(`0x${finish}`)];
    // ZZ holds the addresses that nobody was given, and XA those of ICAO itself.
    const country = /^(?!ZZ|XA)[A-Z]{2}$/.test(code) ? code : undefined;
    return first <= last ? { first, last, country, military: isMilitary === '1' } : undefined;
  }).sort((a, b) => a.last - a.first - (b.last - b.first));
}

/** Returns each airline's name by its ICAO code. */
export const readAirlines = (text: string) =>
  new Map(readRows(text, ['ICAO', 'Name'], ([code, name]) => (code && name ? ([code, name] as const) : undefined)));

function airframeOf(engine: string, species: string, wake: string): Airframe | undefined {
  if (species === 'H' || species === 'G') return 'helicopter';
  if (engine === 'J') return wake === 'H' || wake === 'J' ? 'heavy' : 'jet';
  if (engine === 'T') return 'turboprop';
  // A large piston aircraft looks more like a turboprop than like a light one.
  return engine === 'P' || engine === 'E' ? (wake === 'L' ? 'light' : 'turboprop') : undefined;
}

const TYPE_COLUMNS = [
  'ICAO',
  'Manufacturer',
  'Model',
  'EngineTypeCode',
  'SpeciesCode',
  'WakeTurbulenceCode',
  'IsActive',
];

/** Counts the designator's characters that a name has in order, so that PC12 is the PC-12 and not the air force's U-28. */
function likeness({ code, name }: { code: string; name: string }): number {
  // Few of the airliners of a type are its business jet version.
  if (/BBJ|ACJ|Prestige|Lineage/.test(name)) return -1;
  const bare = name.replaceAll('-', '');
  // A designator's first letter often stands for the maker, as in C208.
  if (bare.startsWith(code) || bare.startsWith(code.slice(1))) return code.length + 1;
  let [count, at] = [0, 0];
  for (const character of code) {
    const found = name.indexOf(character, at);
    if (found >= 0) [count, at] = [count + 1, found + 1];
  }
  return count;
}

/**
 * Returns a model and an airframe by designator. A designator has a row for each variant and licensee, and none is
 * marked as the main one. The maker with the most rows in the table stands for it, with the name that is most
 * like the designator, and then the shortest.
 */
export function readAircraftTypes(text: string) {
  const rowCounts = new Map<string, number>();
  const rows = readRows(text, TYPE_COLUMNS, ([code, maker, name, engine, species, wake, active]) => {
    if (!code || !name) return undefined;
    rowCounts.set(maker, (rowCounts.get(maker) ?? 0) + 1);
    return { code, maker, name, airframe: airframeOf(engine, species, wake), active: Number(active === '1') };
  });
  type Row = (typeof rows)[number];
  const count = (key: string) => rowCounts.get(key) ?? 0;
  const lead = (a: Row, b: Row) =>
    a.active - b.active ||
    count(a.maker) - count(b.maker) ||
    likeness(a) - likeness(b) ||
    b.name.length - a.name.length;
  const best = new Map<string, Row>();
  for (const row of rows) {
    const rival = best.get(row.code);
    if (!rival || lead(row, rival) > 0) best.set(row.code, row);
  }
  const modelOf = ({ maker, name }: Row) => (name.startsWith(maker) ? name : `${maker} ${name}`);
  return new Map(Array.from(best, ([code, row]) => [code, { model: modelOf(row), airframe: row.airframe }]));
}

/** Five decimals of a degree are a metre. */
function positionOf(lon: string, lat: string): LonLat | undefined {
  const [x, y] = [lon, lat].map((text) => Math.round(parseFloat(text) * 1e5) / 1e5);
  return Math.abs(x) <= 180 && Math.abs(y) <= 90 ? [x, y] : undefined;
}

const END_COLUMNS = ['le', 'he'].flatMap((end) => [`${end}_ident`, `${end}_longitude_deg`, `${end}_latitude_deg`]);
/** Ends that are nearer than this are a helipad's, and those that are further apart are a slip of the pen. */
const RUNWAY_M = { shortest: 100, longest: 8000, usualWidth: 20, widest: 150 };

/** Returns the open runways that have both ends placed. */
export const readRunways = (text: string) =>
  readRows(text, ['closed', 'width_ft', ...END_COLUMNS], ([closed, feet, ...cells]): Runway | undefined => {
    const [a, b] = [positionOf(cells[1], cells[2]), positionOf(cells[4], cells[5])];
    if (closed === '1' || !a || !b) return undefined;
    const { range } = rangeAndBearing(a, b);
    if (range < RUNWAY_M.shortest || range > RUNWAY_M.longest) return undefined;
    const width = Number(feet) > 0 ? Math.min(Math.round(Number(feet) * FOOT), RUNWAY_M.widest) : RUNWAY_M.usualWidth;
    return {
      ends: [
        { name: cells[0], position: a },
        { name: cells[3], position: b },
      ],
      width,
    };
  });

export const readNavaids = (text: string) =>
  readRows(text, ['ident', 'type', 'longitude_deg', 'latitude_deg'], ([name, type, lon, lat]): Navaid | undefined => {
    const position = positionOf(lon, lat);
    return (
      position && { name, kind: type.startsWith('VOR') ? 'vor' : type.startsWith('NDB') ? 'ndb' : 'dme', position }
    );
  });
