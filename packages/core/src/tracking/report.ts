export const KINDS = ['aircraft', 'vessel', 'vehicle'] as const;
export type Kind = (typeof KINDS)[number];

/** What a target is. It changes rarely, and a report that leaves a field out changes nothing. */
export interface Identity {
  id: string;
  kind?: Kind;
  /** Callsign, ship's name or vehicle label. */
  name?: string;
  /** An aircraft's registration, a vessel's call sign or a number plate. */
  registration?: string;
  /** ICAO type designator such as `A320`, a ship type in words, or a bus route. */
  type?: string;
  /** ADS-B emitter category, `A1` to `D7`. */
  category?: string;
  origin?: string;
  destination?: string;
  /** Four octal digits. */
  squawk?: string;
  /** `general`, `lifeguard`, `minfuel`, `nordo`, `unlawful`, `downed` or `distress`; `none` ends one. */
  emergency?: string;
  /** A vessel's navigational status in lower case, such as `under way`, `at anchor` or `moored`. */
  status?: string;
  simulated?: boolean;
}

/** How a target moves, in metres, metres a second and degrees from true north. */
export interface Motion {
  altitude?: number;
  verticalRate?: number;
  /** The level at which a climb or descent is to stop. */
  selectedAltitude?: number;
  speed?: number;
  course?: number;
  heading?: number;
  onGround?: boolean;
}

export interface TargetState extends Motion {
  coasting?: boolean;
}

/** A report is one observation of one target. It leaves out whatever is unknown. `REPORT_FIELDS` describes each field. */
export interface Report extends Identity, Motion {
  /** Seconds since 1970, UTC. */
  time: number;
  lat?: number;
  lon?: number;
}

/** A report with a position. */
export type Fix = Report & { lat: number; lon: number };

export const isFix = (report: Report): report is Fix => report.lat !== undefined && report.lon !== undefined;
