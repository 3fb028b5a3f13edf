export const KINDS = ['aircraft', 'vessel', 'vehicle'] as const;
export type Kind = (typeof KINDS)[number];

export type OwnValue = string | number | boolean;
/** Own fields are those that a user's profile adds to the built-in ones. */
export type OwnFields = Readonly<Record<string, OwnValue>>;
/** A report sets the own fields that it names, and clears those that it gives as null. */
export type OwnChanges = Readonly<Record<string, OwnValue | null>>;

/** An operator gave an own field this value at this time. It overrides the feed's value, until null clears it. */
export interface Edit {
  field: string;
  value: OwnValue | null;
  time: number;
}

/** Particulars are facts of the craft and its owner. A feed may state them, and otherwise they are looked up. */
export interface Particulars {
  /** The country of registration, or a vessel's flag, is an ISO 3166 alpha-2 code. */
  country?: string;
  military?: boolean;
  operator?: string;
  /** The model is the type in words, such as `Airbus A-320`. */
  model?: string;
  /** These are the metres from a vessel's antenna to its bow, stern, port and starboard, such as `120,30,10,12`. */
  hull?: string;
}

export type Airframe = 'jet' | 'heavy' | 'turboprop' | 'light' | 'helicopter';

/** An identity says what a target is. A field keeps its value until a later report gives another. */
export interface Identity extends Particulars {
  id: string;
  kind?: Kind;
  /** The name is a callsign, a ship's name or a vehicle's label. */
  name?: string;
  /** For a vessel the registration is its call sign, and for a vehicle its number plate. */
  registration?: string;
  /** The type is an ICAO designator such as `A320`, a ship type in words, or a bus route. */
  type?: string;
  /** The ADS-B emitter category runs from `A1` to `D7`. */
  category?: string;
  origin?: string;
  destination?: string;
  squawk?: string;
  /** An emergency is `general`, `lifeguard`, `minfuel`, `nordo`, `unlawful`, `downed` or `distress`. `none` ends it. */
  emergency?: string;
  /** A vessel's navigational status is in lower case, such as `under way`, `at anchor` or `moored`. */
  status?: string;
  simulated?: boolean;
  own?: OwnFields;
  /** The airframe is looked up by the type, and chooses the symbol. */
  airframe?: Airframe;
}

/** Motion is given in metres, metres a second and degrees from true north. */
export interface Motion {
  altitude?: number;
  verticalRate?: number;
  /** The selected altitude is the level at which the autopilot will end a climb or descent. */
  selectedAltitude?: number;
  speed?: number;
  course?: number;
  heading?: number;
  onGround?: boolean;
}

export interface TargetState extends Motion {
  coasting?: boolean;
  /** An old target was last heard this many seconds ago, rounded down to whole minutes, hours or days. */
  age?: number;
}

/** The reception says how a report came, which decides how far the tracker believes it. */
export interface Reception {
  /** This is the name of the live source that brought the report. */
  source?: string;
  /** The position may be off by about this many metres. */
  accuracy?: number;
  /** The report is an entry of a full snapshot, which states all that its feed knows of every target. */
  snapshot?: boolean;
  /** The feed has stopped listing the target. Such a report has no position. */
  withdrawn?: boolean;
}

/** A report is one observation of one target. It leaves out whatever is unknown. `REPORT_FIELDS` describes each field. */
export interface Report extends Omit<Identity, 'own' | 'airframe'>, Motion, Reception {
  /** The time is in seconds since 1970, UTC. */
  time: number;
  lat?: number;
  lon?: number;
  own?: OwnChanges;
  /** A report with edits has nothing else but its id and time, and is no sign of life. An earlier edit is a repeat. */
  edits?: readonly Edit[];
}

/** A built-in field has one plain value, and a row in `REPORT_FIELDS`. */
export type BuiltInField = Exclude<keyof Report, keyof Reception | keyof Particulars | 'own' | 'edits'>;

/** A fix is a report with a position. */
export type Fix = Report & { lat: number; lon: number };

export const isFix = (report: Report): report is Fix => report.lat !== undefined && report.lon !== undefined;

/** Reads the `hull` of a vessel. */
export function parseHull(hull: string) {
  const [bow, stern, port, starboard] = hull.split(',').map(Number);
  return { bow, stern, port, starboard, length: bow + stern, beam: port + starboard };
}
