import type { ColumnField } from '../decoder/format.ts';
import { splitZone } from '../values/time.ts';
import { parseUnit } from '../values/units.ts';

/** Each field has these column names, the likeliest first, in lower case and without punctuation, accents or unit. */
const ALIASES: Record<ColumnField, string> = {
  time: `lastposupdate timeposition timestamp time datetime basedatetime dateandtime utc ts tst t epoch unixtime unix
    recordedat recordedattime fixtime postime now when zeit zeitstempel uhrzeit heure horodatage hora tijd createdat
    lastupdated lastupdate updatedat lastseen lastcontact tmstmp`,
  date: 'date day datum fecha data',
  utcOffset: 'utcoffset utcofst gmtoffset tzoffset timezoneoffset zoneoffset timezone tz',
  id: `mmsi icao24 hex hexident icao icaoaddress modes vehicleid vesselid shipid aircraftid targetid id flightid trackid
    deviceid trackerid unitid assetid objectid trajectoryid trajid tracknumber individuallocalidentifier imei uid uuid
    identifier vid vehicle device unit target address tripid imo`,
  lat: 'lat latitude breite breitengrad latitud latitudine breedtegraad широта 纬度 緯度 위도 y northing',
  lon: 'lon longitude longtitude lng long lange laenge langengrad laengengrad longitud longitudine lengtegraad долгота 经度 経度 經度 경도 x easting',
  position: 'position latlon latlng latlong coordinates coords location geometry geom wkt',
  lonlat: 'lonlat lnglat longlat',
  kind: 'kind',
  name: `name vesselname shipname callsign flight label vehiclelabel vehiclename devicename ident flightnumber
    vessel ship boat aircraft nom nombre call`,
  registration: 'registration reg tail tailnumber licenseplate licenceplate plate',
  type: 'type typecode aircrafttype actype icaotype shiptype vesseltype routeshortname routename route routeid routetag rt line',
  category: 'category',
  origin: 'origin from departure adep',
  destination: 'destination dest des to arrival ades',
  squawk: 'squawk mode3a transponder sqk',
  emergency: 'emergency',
  status: 'status navstatus navstat navigationalstatus navigationstatus',
  simulated: 'simulated',
  altitude: `altitude alt altbaro baroaltitude barometricaltitude pressurealtitude geoaltitude altgeom flightlevel fl
    hmsl elevation ele height hohe hoehe altitud`,
  selectedAltitude: 'selectedaltitude navaltitudemcp',
  verticalRate:
    'verticalrate vertrate verticalspeed vertspeed barorate geomrate climbrate rateofclimb vspeed vrate vspd vsi vs roc',
  speed:
    'groundspeed gs sog speedoverground speedgnd gndspd gndspeed gspeed gspd speed velocity spd geschwindigkeit vitesse velocidad',
  course:
    'course cog courseoverground track truetrack trackgnd trackangle trk trak bearing direction dir brg kurs cap rumbo',
  heading: 'heading trueheading hdg',
  onGround: 'onground isonground ground gnd',
};

export const COLUMN_FIELDS = Object.keys(ALIASES) as ColumnField[];

const KNOWN_KEYS = new Map(
  COLUMN_FIELDS.flatMap((field) => ALIASES[field].split(/\s+/).map((key, rank) => [key, { field, rank }] as const)),
);
/** A name that only contains an alias ranks below all aliases, and one that is about something else ranks last. */
const [PARTIAL_RANK, ASIDE_RANK] = [100, 200];

/** These words show the field wherever they stand in a longer name, such as `gps_lat_raw` or `time_received`. */
const KEYWORDS: [ColumnField, RegExp][] = [
  ['lat', /^(lat|latitude)$/],
  ['lon', /^(lon|lng|long|longitude)$/],
  ['time', /^(time|timestamp|datetime)$/],
  ['date', /^date$/],
  ['altitude', /^(alt|altitude|height|elevation)$/],
  ['speed', /^(speed|spd|velocity)$/],
  ['course', /^(course|cog|bearing)$/],
  ['heading', /^(heading|hdg)$/],
  ['id', /^(id|mmsi)$/],
];
/** The aliases of these fields may end any longer name. Those of the others may follow only a word for the target. */
const OPEN_FIELDS = new Set<ColumnField>([...KEYWORDS.map(([field]) => field), 'verticalRate', 'utcOffset']);
/** These aliases are also ordinary words or single letters, so they too may follow only a word for the target. */
const VAGUE_KEY = /^(.|now|when|day|data|unit|device|vehicle|target|address|track|direction|dir|cap|lange|utc|fl|vs)$/;

const TARGETS =
  'vehicle|veh|bus|tram|train|truck|car|taxi|vessel|ship|boat|aircraft|plane|drone|animal|individual|messenger';
const GROUPS = `position|pos|location|loc|coords?|coordinates|geometry|geo|gps|point|fix|properties|attributes|data|\
motion|telemetry|state`;
/** These keys only group others: `position.speed` is the speed, but `stop.name` is not the name. */
export const GROUPING_KEY = new RegExp(`^(${GROUPS})$`, 'i');
const ABOUT_TARGET = new RegExp(`^(${TARGETS}|${GROUPS}|entity|trip|flight|current|last|tag|above|sea|level|a?msl)$`);
/** Names in one letter case run their words together, as `VEHSPD` and `gpsalt` do. */
const GLUED_PREFIX = new RegExp(`^(${TARGETS}|gps)(?=(id|spd|dir|hdg|lat|lon|lng|alt|time|date)$)`);
const TARGET_NUMBER = new RegExp(`^(${TARGETS})(no|nr|num|number|ref|code)?$`);
/** A name with one of these words is about another thing than the target, or another moment than the report's. */
const ASIDE = new RegExp(
  `^(${`wind air max min avg average mean limit accuracy acc error err sigma std delta diff change x y z home pilot phone
  operator rc gimbal camera wheel engine terrain density selected target next previous prev start end origin destination
  departure arrival eta scheduled plan planned logon stop station receiver revision direction agency`.replace(
    /\s+/g,
    '|',
  )})$`,
);
/** These suffixes add nothing to a column's name, and are dropped. */
const FILLER = /^(deg|degs|degree|degrees|dd|decimal|wgs84|utc|gmt|z|iso|s|sec|seconds|ms|in)$/;

export interface ColumnName {
  /** The key is the name without its unit, normalised as the aliases are. */
  key: string;
  words: string[];
  /** The name suggests this field. Of several such names, the one with the lowest rank is the likeliest. */
  field?: ColumnField;
  rank: number;
  /** A name is known if its key is one of the aliases. */
  known: boolean;
  /** A name such as `wind_speed` or `home_lat` is about something other than the target. */
  aside: boolean;
  /** A name may state a unit, as `alt_ft` and `latitudeE7` do. */
  unit?: string;
  /** A name may state a time zone, which is kept in seconds east of UTC. */
  zone?: number;
}

/** `note` is the column's cell in a row of units. */
export function parseColumnName(name: string, note = ''): ColumnName {
  const { zone = splitZone(` ${note}`).zone, rest } = splitZone(withoutGroups(name).slice(0, 100));
  const words = wordsOf(rest);
  const unit = takeUnit(words, 1) ?? unitIn(note);
  while (words.length > 1 && FILLER.test(words[words.length - 1])) words.pop();
  const key = words.join('');
  const known = KNOWN_KEYS.get(key);
  if (known) return { key, words, unit, zone, ...known, known: true, aside: false };
  const { field, qualifiers = [] } = matchPart(words) ?? {};
  const aside = !!field && OPEN_FIELDS.has(field) && qualifiers.some((word) => ASIDE.test(word));
  const rank = aside ? ASIDE_RANK : PARTIAL_RANK + qualifiers.filter((word) => !ABOUT_TARGET.test(word)).length;
  return { key, words, unit, zone, field, rank, known: false, aside };
}

export const withoutGroups = (name: string) =>
  name
    .split('.')
    .filter((part, i, parts) => !parts[i + 1] || !GROUPING_KEY.test(part))
    .join('.');

export const unitIn = (text: string) => takeUnit(wordsOf(text.slice(0, 100)), 0);

const wordsOf = (text: string) =>
  text
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .normalize('NFC')
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu}{2})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
    .toLowerCase()
    .replace(/latitude|longitude|altitude|timestamp|speed|heading/g, ' $& ')
    .replace(GLUED_PREFIX, '$& ')
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean);

/** The first run of words that spells a unit is removed. */
function takeUnit(words: string[], from: number): string | undefined {
  for (let start = from; start < words.length; start++) {
    for (let count = Math.min(3, words.length - start); count > 0; count--) {
      const unit = parseUnit(words.slice(start, start + count).join(''));
      if (unit && words.splice(start, count)) return unit;
    }
  }
  return undefined;
}

/** The longest alias that ends a name gives its field, so `gps_vertical_speed` is no speed. Failing that, a keyword does. */
function matchPart(words: string[]): { field: ColumnField; qualifiers: string[] } | undefined {
  if (TARGET_NUMBER.test(words.join(''))) return { field: 'id', qualifiers: [] };
  if (words.length > 6) return undefined;
  for (let start = 1; start < words.length; start++) {
    const [qualifiers, key] = [words.slice(0, start), words.slice(start).join('')];
    const field = KNOWN_KEYS.get(key)?.field;
    const isOpen = field && OPEN_FIELDS.has(field) && !VAGUE_KEY.test(key);
    const about = key.length === 1 ? GROUPING_KEY : ABOUT_TARGET;
    if (field && (isOpen || qualifiers.every((word) => about.test(word)))) return { field, qualifiers };
  }
  const [field, keyword] = KEYWORDS.find(([, keyword]) => words.some((word) => keyword.test(word))) ?? [];
  return field && { field, qualifiers: words.filter((word) => !keyword?.test(word)) };
}

/** A name resembles a field if one of its words is a long alias, or if it abbreviates one, as `Hdng` does. */
export function resembles({ key, words }: ColumnName, field: ColumnField): boolean {
  const abbreviation = /^[a-z]{3,}$/.test(words.join(' ')) ? new RegExp(`^${[...key].join('[aeiouc]*')}`) : undefined;
  const aliases = ALIASES[field].split(/\s+/).filter((alias) => alias.length > 4 && !VAGUE_KEY.test(alias));
  return aliases.some((alias) => words.includes(alias) || (alias.length < 10 && abbreviation?.test(alias)));
}
