import type { Kind } from '@datablock/core';
import { InputError, quoteInput, type ReadOptions } from '../format.ts';
import { INPUT_LIMITS } from '../limits.ts';
import { OWN_NAMES } from './own-columns.ts';
import { splitZone } from './time.ts';
import { parseUnit } from './units.ts';

/** Each field has these column names, the likeliest first, in lower case and without punctuation, accents or unit. */
const ALIASES = {
  time: `lastposupdate timeposition timestamp time datetime basedatetime dateandtime utc ts tst t epoch unixtime unix
    recordedat recordedattime fixtime postime now when zeit zeitstempel uhrzeit heure horodatage hora tijd createdat`,
  date: 'date day datum fecha data',
  id: `mmsi icao24 hex hexident icao icaoaddress modes vehicleid vesselid shipid aircraftid targetid id flightid trackid
    deviceid trackerid unitid assetid objectid trajectoryid trajid tracknumber individuallocalidentifier imei uid uuid
    identifier vehicle device unit target address tripid imo`,
  lat: 'lat latitude breite breitengrad latitud latitudine breedtegraad y northing',
  lon: 'lon longitude lng long lange laenge langengrad laengengrad longitud longitudine lengtegraad x easting',
  position: 'position latlon latlng latlong coordinates coords location geometry geom wkt',
  lonlat: 'lonlat lnglat longlat',
  kind: 'kind',
  name: `name vesselname shipname callsign flight label vehiclelabel vehiclename devicename ident flightnumber
    vessel ship boat aircraft nom nombre`,
  registration: 'registration reg tail tailnumber licenseplate licenceplate plate',
  type: 'type typecode aircrafttype actype icaotype shiptype vesseltype routeshortname routename route routeid line',
  category: 'category',
  origin: 'origin from departure adep',
  destination: 'destination dest to arrival ades',
  squawk: 'squawk mode3a',
  emergency: 'emergency',
  status: 'status navstatus navstat navigationalstatus navigationstatus',
  simulated: 'simulated',
  altitude: `altitude alt altbaro baroaltitude barometricaltitude pressurealtitude geoaltitude altgeom flightlevel fl
    elevation ele height hohe hoehe altitud`,
  selectedAltitude: 'selectedaltitude navaltitudemcp',
  verticalRate:
    'verticalrate vertrate verticalspeed vertspeed barorate geomrate climbrate rateofclimb vspeed vrate vs roc',
  speed: 'groundspeed gs sog speedoverground speedgnd gspeed speed velocity spd geschwindigkeit vitesse velocidad',
  course: 'course cog courseoverground track truetrack trackgnd trackangle trk bearing direction kurs cap rumbo',
  heading: 'heading trueheading hdg',
  onGround: 'onground isonground ground gnd',
};

export type ColumnField = keyof typeof ALIASES;
export const COLUMN_FIELDS = Object.keys(ALIASES) as ColumnField[];

const RANKED_ALIASES = new Map(COLUMN_FIELDS.map((field) => [field, ALIASES[field].split(/\s+/)]));
const KNOWN_KEYS = new Set([...RANKED_ALIASES.values()].flat());

/** Some fields are also recognised by the first or last word of a longer name, such as `gps_lat` or `time_received`. */
const KEYWORDS: Partial<Record<ColumnField, RegExp>> = {
  time: /^(time|timestamp|datetime)$/,
  date: /^date$/,
  lat: /^(lat|latitude)$/,
  lon: /^(lon|lng|long|longitude)$/,
  id: /^(id|mmsi)$/,
  altitude: /^(alt|altitude)$/,
};
/** These suffixes add nothing to a column's name, and are dropped. */
const FILLER = /^(deg|degs|degree|degrees|dd|decimal|wgs84|utc|gmt|z|iso|s|sec|seconds|ms|in)$/;

const KIND_HINTS: [Kind, RegExp][] = [
  ['vessel', /^(mmsi|imo|vessel.*|ship.*|ais.*|navstatus|navigationalstatus|draught)$/],
  ['aircraft', /^(icao.*|hex|hexident|modes|squawk|flight.*|aircraft.*|altbaro|baroaltitude|tail.*|onground)$/],
  ['vehicle', /^(vehicle.*|bus|busid|truck.*|tripid|routeid|routename|(licen[cs]e)?plate|odometer)$/],
  ['vessel', /^sog$/],
  ['aircraft', /^callsign$/],
];

export interface TableColumn {
  index: number;
  /** `name` is spelled as in the file, and `key` is normalised as the aliases are. */
  name: string;
  key: string;
  /** A column is known if its key is one of the aliases. */
  known: boolean;
  words: string[];
  /** A name may state a unit, as `alt_ft` does. */
  unit?: string;
  /** A name may state a time zone, which is kept in seconds east of UTC. */
  zone?: number;
}

function parseColumnName(name: string, index: number): TableColumn {
  const { zone, rest } = splitZone(name.slice(0, 100));
  const words = rest
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean);
  let unit: string | undefined;
  for (let count = Math.min(3, words.length - 1); count > 0 && !unit; count--) {
    unit = parseUnit(words.slice(-count).join(''));
    if (unit) words.length -= count;
  }
  while (words.length > 1 && FILLER.test(words[words.length - 1])) words.pop();
  const key = words.join('');
  return { index, name: name.trim(), key, known: KNOWN_KEYS.has(key), words, unit, zone };
}

/** The column set matches the names of a header to the fields of a report. */
export class ColumnSet {
  readonly all: TableColumn[];

  constructor(
    names: string[],
    private readonly options: ReadOptions,
  ) {
    this.all = names.slice(0, INPUT_LIMITS.columns).map(parseColumnName);
  }

  add(name: string): TableColumn {
    return this.all[this.all.push(parseColumnName(name, this.all.length)) - 1];
  }

  withKey(key: string): TableColumn | undefined {
    return this.all.find((column) => column.key === key);
  }

  /** A table that datablock wrote is native, and its cells are taken literally. */
  get isNative(): boolean {
    return OWN_NAMES.every((name, i) => this.all.at(i)?.name === name);
  }

  /** Several columns may match a field, and the likeliest comes first. */
  candidates(field: ColumnField): TableColumn[] {
    const chosen = this.options.columns?.[field];
    if (chosen !== undefined) return this.all.filter(({ name }) => name.toLowerCase() === chosen.toLowerCase());
    const byName = (RANKED_ALIASES.get(field) ?? []).flatMap((name) => this.all.filter(({ key }) => key === name));
    const byWord = this.all.filter(
      ({ known, words }) =>
        !known && words.length <= 4 && [words[0], words[words.length - 1]].some((word) => KEYWORDS[field]?.test(word)),
    );
    return [...byName, ...byWord];
  }

  /** It is an error for `--columns` to name a column that the table does not have. */
  checkOptions() {
    for (const field of COLUMN_FIELDS) {
      const chosen = this.options.columns?.[field];
      if (chosen !== undefined && this.candidates(field).length === 0) {
        throw new InputError(`no column is called "${chosen}"; there are ${this.list()}`);
      }
    }
  }

  /** Some columns imply the kind of target, as `mmsi` implies a vessel. */
  kind(): Kind | undefined {
    return this.isNative
      ? undefined
      : KIND_HINTS.find(([, pattern]) => this.all.some(({ key }) => pattern.test(key)))?.[0];
  }

  list(): string {
    return this.all.map(({ name }) => quoteInput(name)).join(', ');
  }
}

export function hasPositionColumns(names: string[], options: ReadOptions): boolean {
  const columns = new ColumnSet(names, options);
  const has = (field: ColumnField) => columns.candidates(field).length > 0;
  // A title line may contain the word "position", so that name counts only beside a time or an id.
  return (has('lat') && has('lon')) || ((has('position') || has('lonlat')) && (has('time') || has('id')));
}
