import type {
  HeardSource,
  Kind,
  OwnWatch,
  Report,
  Settings,
  TimeRange,
  Track,
  Trail,
  WatchMatch,
} from '@datablock/core';
import type { Update } from './update.ts';

/** The version rises when a client of the previous one could misread the wire. New fields alone do not raise it. */
export const WIRE_VERSION = 1;

export interface SourceStatus {
  /** The name holds no token or password, so it is safe to show. */
  name: string;
  state: 'connecting' | 'live' | 'retrying' | 'ended';
  problem?: string;
  /** The source last sent data at this server time. */
  lastHeard?: number;
  /** The attribution that the service asks for. */
  credit?: string;
}

/** Gaps are the spans in which nothing is on screen, and those in which nothing is heard or moves. They may overlap. */
export interface Gaps {
  empty: TimeRange[];
  still: TimeRange[];
}

/** The traffic time that this viewer can seek in. */
export interface TimelineStatus {
  start: number;
  end: number;
  /** A histogram of the reports from `start` to `end`, in equal bins. */
  counts: number[];
  /** Whether this viewer watches live traffic now. */
  live: boolean;
  loop?: TimeRange;
  /** How many of this connection's playback requests have been carried out. */
  playbackCount: number;
  /** If `start` and `end` leave out some stale or misdated reports, a viewer can also seek within this extent. */
  extent?: { start: number; end: number; counts: number[]; outliers: number };
  /** Only a replay has these. With live traffic, an empty bin of the histogram is a gap. */
  gaps?: Gaps;
  hasFewTargets?: boolean;
}

export interface Status {
  sources: SourceStatus[];
  /** How many targets there are in this viewer's traffic, in view or not. */
  targets: number;
  /** The bounds of most of the traffic are west, south, east and north. The list is empty if there is no traffic. */
  bounds: number[];
  simulated: boolean;
  /** Each notice is a sentence for the viewer, such as that the server is overloaded or has stopped recording. */
  notices: string[];
  timeline?: TimelineStatus;
  /** While the viewer watches live traffic, these are the sources that have reported the selected target. */
  heardFrom?: { id: string; sources: HeardSource[] };
}

/** A server that has a profile sends it in its hello, and again whenever it changes. */
export interface ServedProfile {
  /** This is the last good profile, as JSON. */
  json: string;
  /** Each layer's GeoJSON is at `layers/DIGEST` beside the page. */
  layerDigests: string[];
  /** While the file has a mistake, this gives its place and cause. */
  problem?: string;
}

/** Tells whether a map style is the address of a PMTiles archive, which may be relative to the page. */
export const isTileArchive = (mapStyle: string) => /\.pmtiles(\?|$)/i.test(mapStyle);

export interface Hello {
  version: number;
  serverTime: number;
  /** Whether the server has live traffic, or only replays. */
  live: boolean;
  mapStyle?: string;
  /** Whether the server has any of the reference tables. A stranger is not told that it has none. */
  hasTables?: boolean;
  status?: Status;
  /** Whether the server would take this viewer's edits of live targets. */
  mayEdit?: boolean;
  profile?: ServedProfile;
}

/** A viewer asks for live traffic, or for playback at `speed`, of which 0 pauses. A `time` seeks there first. */
export interface Playback {
  live: boolean;
  time?: number;
  speed: number;
  loop?: TimeRange;
}

/** These are a replay's tracks from their first fix to their last: that of the target `id`, or those of all. */
export interface WholeTracks {
  id?: string;
  list: { kind: Kind; trail: Trail }[];
  /** Whether there was too much traffic to include it all. */
  hasOmitted: boolean;
  /** In a very long recording, the tracks cover only this part of it, which holds the time that is being shown. */
  part?: TimeRange;
}

export interface Match {
  identity: Track['identity'];
  lon: number;
  lat: number;
}

/** Asks for a page of the reports from one time to another, both included. */
export interface ReportRequest {
  /** The tag identifies one export, and comes back in each of its pages. */
  tag: number;
  from: number;
  to: number;
  /** This many of the reports at the time `from` are skipped: 0 at first, and then what the last page's `next` says. */
  skip: number;
  /** Only these targets are exported, or all if the list is empty. */
  ids: string[];
  /** Only reports within west, south, east and north are exported, if given. West exceeds east across the antimeridian. */
  bounds: number[];
}

/** Reports in time order. A page may be empty though more follow: ask again with `next` until there is none. */
export interface ReportPage {
  tag: number;
  reports: Report[];
  next?: Pick<ReportRequest, 'from' | 'skip'>;
}

/** These targets have entered the viewer's own watch, and the profile's rules. Each list has the newest first. */
export interface WatchMatches {
  own: WatchMatch[];
  profile: WatchMatch[];
}

/** Exactly one field is set. Updates begin once the first settings have arrived. */
export interface ClientMessage {
  settings?: Omit<Settings, 'labelSize' | 'shortSize'>;
  /** `sent` is on the client's own clock, and comes back in the pong. */
  ping?: { sent: number };
  playback?: Playback;
  trails?: { ids: string[]; since?: number };
  /** A search looks through all targets, in view or not. */
  search?: { text: string };
  reports?: ReportRequest;
  wholeTracks?: { id?: string };
  /** This replaces what the viewer watches. From the first one on, even if empty, they are sent `watchMatches`. */
  watch?: OwnWatch;
}

/** At most one field is set, and the first message is a hello. A refusal is the reason in the socket's close frame. */
export interface ServerMessage {
  hello?: Hello;
  update?: Update;
  pong?: { sent: number; serverTime: number };
  status?: Status;
  trails?: { list: Trail[] };
  found?: { text: string; matches: Match[] };
  reports?: ReportPage;
  wholeTracks?: WholeTracks;
  watchMatches?: WatchMatches;
  profile?: ServedProfile;
}
