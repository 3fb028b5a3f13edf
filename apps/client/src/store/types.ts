import type { Frame, Settings, TimeRange, View } from '@datablock/core';
import type { ClientMessage, Plan, ServerMessage } from '@datablock/proto';
import type { Observable } from 'rxjs';

/** What the user has chosen besides the view. The selection is `selected`. */
export type UserSettings = Omit<Settings, 'view' | 'labelSize'>;

/** `lost` is being retried; `refused` is final. */
export type Connection = { phase: 'connecting' | 'open' } | { phase: 'lost' | 'refused'; reason: string };

/** The panels of which one at a time opens from the toolbar. */
export type DrawerName = 'list' | 'filters' | 'files' | 'settings' | 'help';

/** Keys that only a panel can answer. */
export type Command = 'search' | 'acknowledge' | 'time';

/** All that is needed to show one instant. */
export interface RenderState {
  /** Its view is the one to draw, which is not `State.view` while a target is followed. */
  frame: Frame;
  /** Every target, also those just out of view. It is changed in place; `plan.current` is the update last applied. */
  plan: Plan;
  /** The settings that the plan answers. They lag the user's, and the labels' boxes are sized for them. */
  settings: UserSettings;
  /** This is false from a pan or zoom until the plan for the new view arrives. */
  isViewPlanned: boolean;
  /** Undefined until the first update. */
  trafficTime: number | undefined;
  /** Updates have stopped, so this is the past. */
  stale: boolean;
}

/** Where in time a viewer is. While paused, `speed` is the one at which playing will go on. */
export interface PlaybackState {
  live: boolean;
  time: number;
  paused: boolean;
  speed: number;
  loop?: TimeRange;
}

/** Where the user stands and looks. Degrees. */
export interface Tower {
  lon: number;
  lat: number;
  /** Of the ground, in metres above the sea. Left out, it is that of the nearest airport. */
  elevation?: number;
  azimuth: number;
  fieldOfView: number;
}

/** One conversation with whatever plans the traffic. */
export interface Transport {
  /** Subscribing starts it and unsubscribing ends it. When the other side ends it, the error says why. */
  messages: Observable<ServerMessage>;
  send(message: ClientMessage): void;
}

export type OpenTransport = () => Transport;

/** What is watched, and from where. With no view, it is fitted to the traffic. */
export interface TrafficOrigin {
  transport: OpenTransport;
  playback?: PlaybackState;
  view?: Omit<View, 'width' | 'height'>;
}

/** A file that plays in place of the server's traffic. */
export interface PlayingFile {
  name: string;
  notices: string[];
  worker: Worker;
  server: TrafficOrigin;
}

/** A file that is being read, or has been refused. Meanwhile the present traffic goes on. */
export type PendingFile = { name: string; share: number; worker: Worker } | { problem: string };
