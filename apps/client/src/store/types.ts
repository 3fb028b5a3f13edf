import type { Box, Filter, Frame, Settings, TimeRange, View } from '@datablock/core';
import type { ReadOptions, TableDescription } from '@datablock/feeds';
import type { ClientMessage, Plan, ServerMessage } from '@datablock/proto';
import type { Observable } from 'rxjs';

export type UserSettings = Omit<Settings, 'view' | 'labelSize'>;

/** A test of a field is kept as it was typed. An empty one lifts the profile's test of that field. */
export type OwnFilter = Partial<Omit<Filter, 'where'>> & { where?: Record<string, string> };

/** The editor of a target's own field is open beside the anchor, a box on the screen. */
export interface Editing {
  id: string;
  field: string;
  anchor: Box;
}

/** A lost connection is being retried, and a refused one is final. */
export type Connection = { phase: 'connecting' | 'open' } | { phase: 'lost' | 'refused'; reason: string };

export type DrawerName = 'list' | 'filters' | 'files' | 'settings' | 'help' | 'columns';

/** A command is a keyboard shortcut that a panel carries out. */
export type Command = 'search' | 'acknowledge' | 'time' | 'edit';

export interface RenderState {
  /** The frame's view is the one to draw. It differs from `Store.view` while a target is followed. */
  frame: Frame;
  /** The plan also has targets just out of view. It changes in place, and `plan.current` is its latest update. */
  plan: Plan;
  /** The plan and its labels' boxes were made for these settings, which may lag the user's. */
  settings: UserSettings;
  /** The view is unplanned from a pan or zoom until the server's plan for it arrives. */
  isViewPlanned: boolean;
  trafficTime: number | undefined;
  stale: boolean;
}

/** This is the viewer's position in time. While paused, `speed` is the speed at which playing will resume. */
export interface PlaybackState {
  live: boolean;
  time: number;
  paused: boolean;
  speed: number;
  loop?: TimeRange;
}

/** A tower is the position and direction from which the user looks, in degrees. */
export interface Tower {
  lon: number;
  lat: number;
  /** The ground's elevation is in metres above the sea, and defaults to that of the nearest airport. */
  elevation?: number;
  azimuth: number;
  fieldOfView: number;
}

/** A transport is one connection to the server, or to the worker that plays a file. */
export interface Transport {
  /** Subscribing opens the connection and unsubscribing closes it. If the other side closes it, the error says why. */
  messages: Observable<ServerMessage>;
  send(message: ClientMessage): void;
}

export type OpenTransport = () => Transport;

/** An origin is traffic to watch, with the time and view to open it at. Without a view, the traffic is fitted. */
export interface TrafficOrigin {
  transport: OpenTransport;
  playback?: PlaybackState;
  view?: Omit<View, 'width' | 'height'>;
}

/** A table's file is kept with how it was read, so that the user can correct that and have it read again. */
export interface TableFile {
  file: File;
  options: ReadOptions;
  description: TableDescription;
}

/** An opened file plays in place of the server's traffic, and `server` says how to go back. */
export interface PlayingFile {
  name: string;
  notices: string[];
  table?: TableFile;
  worker: Worker;
  server: TrafficOrigin;
}

/** A file is pending while it is read, or after it is refused. Meanwhile the present traffic goes on. */
export type PendingFile = { name: string; share: number; worker: Worker } | { problem: string; table?: TableFile };
