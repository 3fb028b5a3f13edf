import type { Traffic } from '@datablock/core';
import type { History } from '@datablock/history';
import type { Playback, SourceStatus } from '@datablock/proto';
import type { AsyncPlanner } from './planner/async-planner.ts';

/** What all viewers of one server share: live traffic, a history, or both. */
export interface SessionContext {
  /** Viewer time. */
  now(): number;
  live?: { readonly traffic: Traffic; readonly sources: SourceStatus[] };
  history?: History;
  /** What a new viewer watches. Left out, live traffic. */
  initialPlayback?: Playback;
  mapStyle?: string;
  /** What every viewer should know, each a sentence. */
  notices?(): string[];
  /** Seconds between steps, which an overloaded server lengthens. */
  stepInterval?(): number;
  openPlanner(): AsyncPlanner;
}
