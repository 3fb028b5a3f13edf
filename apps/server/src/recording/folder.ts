import type { Report } from '@datablock/core';
import { SegmentError, StoredHistory } from '@datablock/history';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Subscription } from 'rxjs';
import { causeOf, errnoOf } from '../errors.ts';
import { isSegmentName, MUTABLE_SEGMENTS } from './segment-file.ts';
import { RecordedSegment } from './segment.ts';

/** How often a folder that is being recorded is looked at. */
const REFRESH_MS = 1000;

/** The segments in a folder, which a recorder may be adding to and deleting from. */
export class SegmentFolder {
  readonly history = new StoredHistory([]);
  /** Why each file that is passed over cannot be read. */
  readonly refusals = new Map<string, string>();
  readonly #path: string;
  readonly #warn: (text: string) => void;
  /** In the order of their names, which is that in which they were recorded. */
  #segments = new Map<string, RecordedSegment>();

  constructor(path: string, warn: (text: string) => void) {
    this.#path = path;
    this.#warn = warnOnce(warn);
  }

  get segments(): RecordedSegment[] {
    return [...this.#segments.values()];
  }

  /** Keeps up with the folder, and hands on what is appended to it. */
  follow(appended?: (reports: Report[]) => void): Subscription {
    this.history.growing = true;
    const warn = (error: unknown) => this.#warn(`${this.#path}: ${causeOf(error)}`);
    let refreshing: Promise<unknown> | undefined;
    const refresh = () => {
      refreshing ??= this.refresh({ mayGrow: true, appended })
        .catch(warn)
        .finally(() => (refreshing = undefined));
    };
    const timer = setInterval(refresh, REFRESH_MS).unref();
    return new Subscription(() => clearInterval(timer));
  }

  /** With `mayGrow`, it is no fault that the newest segment has no end. */
  async refresh({ mayGrow = false, appended }: { mayGrow?: boolean; appended?: (reports: Report[]) => void } = {}) {
    const names = (await readdir(this.#path)).filter(isSegmentName).sort();
    const segments = new Map<string, RecordedSegment>();
    for (const [i, name] of names.entries()) {
      const known = this.#segments.get(name);
      const segment = known ?? new RecordedSegment(join(this.#path, name), this.#warn);
      if (this.refusals.has(segment.path)) continue;
      try {
        if (!known || !known.isFinished || i >= names.length - MUTABLE_SEGMENTS) await segment.refresh(appended);
        segment.warnIfIncomplete({ mayGrow: mayGrow && i === names.length - 1 });
        segments.set(name, segment);
      } catch (error) {
        if (error instanceof SegmentError) this.refusals.set(segment.path, error.message);
        if (errnoOf(error) !== 'ENOENT') this.#warn(`${segment.path}: ${causeOf(error)}`);
      }
    }
    this.#segments = segments;
    this.history.parts = this.segments;
  }
}

export function warnOnce(warn: (text: string) => void): (text: string) => void {
  const said = new Set<string>();
  return (text) => {
    if (!said.has(text)) warn(text);
    said.add(text);
  };
}
