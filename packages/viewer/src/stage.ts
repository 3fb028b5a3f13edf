import type { Traffic } from '@datablock/core';
import type { Playback, SourceStatus } from '@datablock/proto';
import type { History } from './history.ts';
import type { AsyncPlanner } from './planning.ts';

/** What all viewers of one server share: live traffic, a history, or both. */
export interface Stage {
  /** Viewer time. */
  now(): number;
  live?: { readonly traffic: Traffic; readonly sources: SourceStatus[] };
  history?: History;
  /** What a new viewer watches. Left out, live traffic. */
  opening?: Playback;
  mapStyle?: string;
  /** What every viewer should know, each a sentence. */
  notices?(): string[];
  /** Seconds between steps, which an overloaded server lengthens. */
  stepInterval?(): number;
  openPlanner(): AsyncPlanner;
}
