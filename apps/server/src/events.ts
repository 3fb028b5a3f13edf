import type { OwnChanges, WatchChange } from '@datablock/core';

/** An event about where a target is gives its name, if it has one, and its last known position. */
export interface EventTarget {
  name?: string;
  lon: number;
  lat: number;
}

type EditEvent = { type: 'edit'; fields: OwnChanges };
type RuleEvent = EventTarget & Omit<WatchChange, 'track'>;
/** A conflict names the `other` target, the seconds until the limits are broken, and the least `range` in metres. */
type AlertEvent = EventTarget & {
  type: 'alert';
  alert: string;
  emergency?: string;
  other?: string;
  eta?: number;
  range?: number;
};

/** Each event says what happened to which target, and when in ISO 8601. Other programs get it as this JSON. */
export type ServerEvent = { time: string; id: string } & (EditEvent | RuleEvent | AlertEvent);
