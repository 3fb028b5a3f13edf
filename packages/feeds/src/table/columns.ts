import { type Kind, REPORT_FIELDS } from '@datablock/core';
import { type ColumnField, InputError, quote, type ReadOptions } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import { type DateOrder, splitZone } from '../values/time.ts';
import { parseUnit, type Quantity } from '../values/units.ts';

/** Each field has these column names, the likeliest first, in lower case and without punctuation, accents or unit. */
const ALIASES: Record<ColumnField, string> = {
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
  readonly #options: ReadOptions;

  constructor(names: string[], options: ReadOptions) {
    this.#options = options;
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
    const chosen = this.#options.columns?.[field];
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
      const chosen = this.#options.columns?.[field];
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
    return this.all.map(({ name }) => quote(name)).join(', ');
  }
}

export function hasPositionColumns(names: string[], options: ReadOptions): boolean {
  const columns = new ColumnSet(names, options);
  const has = (field: ColumnField) => columns.candidates(field).length > 0;
  // A title line may contain the word "position", so that name counts only beside a time or an id.
  return (has('lat') && has('lon')) || ((has('position') || has('lonlat')) && (has('time') || has('id')));
}

/** A dialect states what is known of one publisher's tables, and so need not be inferred. */
interface Dialect {
  /** A table is in this dialect if it has all of these columns. */
  keys: string[];
  units?: Partial<Record<Quantity, string>>;
  dateOrder?: DateOrder;
  /** Each file is one flight. Its callsign may be missing from some rows, and its altitude is 0 on the ground. */
  oneFlight?: boolean;
  /** Rows in which this column has one of these words are fixed stations, not traffic. */
  stations?: { key: string; words: RegExp };
}

const DIALECTS: Record<string, Dialect> = {
  openSky: { keys: ['velocity', 'baroaltitude'], units: { speed: 'm/s', altitude: 'm', verticalRate: 'm/s' } },
  flightradar24: {
    keys: ['timestamp', 'utc', 'callsign', 'position', 'altitude', 'speed', 'direction'],
    units: { speed: 'kt', altitude: 'ft' },
    oneFlight: true,
  },
  danishMaritimeAuthority: {
    keys: ['typeofmobile', 'mmsi'],
    dateOrder: 'dmy',
    stations: { key: 'typeofmobile', words: /^(base station|aton)$/i },
  },
};

export const dialectOf = (columns: ColumnSet): Dialect | undefined =>
  Object.values(DIALECTS).find(({ keys }) => keys.every((key) => columns.withKey(key)));

/** The CSV and GeoJSON files that datablock writes have these columns, in this order. */
export const OWN_NAMES = Object.values(REPORT_FIELDS).map(({ column }) => column);
