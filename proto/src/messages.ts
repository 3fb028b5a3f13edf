import type { Report, Settings, TimeRange, Track, Trail } from '@datablock/core';
import type { Update } from './update.ts';

/** Rises when a client of the previous version could misread the wire. New fields alone do not raise it. */
export const WIRE_VERSION = 1;

export interface SourceStatus {
  /** Safe to show: it holds no secret. */
  name: string;
  state: 'connecting' | 'live' | 'retrying' | 'ended';
  problem?: string;
  /** Server time of the last data. */
  lastHeard?: number;
  /** The attribution that the service asks for. */
  credit?: string;
}

/** The traffic time that this viewer can seek in. */
export interface TimelineStatus {
  start: number;
  end: number;
  /** Reports in each of as many equal parts of it; a zero is a gap. */
  counts: number[];
  /** Whether this viewer watches live traffic now. */
  live: boolean;
  loop?: TimeRange;
  /** How many of this connection's playback requests have been carried out. */
  playbackCount: number;
}

export interface Status {
  sources: SourceStatus[];
  /** How many targets there are in this viewer's traffic, in view or not. */
  targets: number;
  /** West, south, east and north of most of the traffic; empty while there is none. */
  bounds: number[];
  simulated: boolean;
  /** What the viewer should know, each a sentence: overload, a recording that has stopped. */
  notices: string[];
  timeline?: TimelineStatus;
}

export interface Hello {
  version: number;
  serverTime: number;
  /** Whether the server has live traffic, or only replays. */
  live: boolean;
  mapStyle?: string;
  status?: Status;
}

/** Return to live traffic, or play from `time` (left out, from where the viewer is) at `speed`; 0 pauses. */
export interface Playback {
  live: boolean;
  time?: number;
  speed: number;
  loop?: TimeRange;
}

export interface Match {
  identity: Track['identity'];
  lon: number;
  lat: number;
}

/** Asks for a page of the reports from one time to another, both included. */
export interface ReportRequest {
  /** Names one export, and comes back in each of its pages. */
  tag: number;
  from: number;
  to: number;
  /** 0, or what the last page's `next` says. */
  skip: number;
  /** Only these targets; empty for all. */
  ids: string[];
  /** Only within west, south, east and north; empty for anywhere. Across the antimeridian, west is above east. */
  bounds: number[];
}

/** Reports in time order. A page may be empty though more follow: ask again with `next` until there is none. */
export interface ReportPage {
  tag: number;
  reports: Report[];
  next?: Pick<ReportRequest, 'from' | 'skip'>;
}

/** Exactly one field is set. Updates begin once the first settings have arrived. */
export interface ClientMessage {
  settings?: Omit<Settings, 'labelSize'>;
  /** `sent` is on the client's own clock, and comes back in the pong. */
  ping?: { sent: number };
  playback?: Playback;
  trails?: { ids: string[]; since?: number };
  /** Looks through all targets, in view or not. */
  search?: { text: string };
  reports?: ReportRequest;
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
}
