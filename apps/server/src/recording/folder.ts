import { SegmentError, StoredHistory } from '@datablock/history';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Subscription } from 'rxjs';
import { causeOf, errnoOf } from '../errors.ts';
import type { Written } from './active-segment.ts';
import { isSegmentName, MUTABLE_SEGMENTS } from './segment-file.ts';
import { type OnAppend, RecordedSegment } from './segment.ts';
import { unzstd } from './zstd.ts';

const REFRESH_MS = 1000;

/** A recording is a folder of segments, which a recorder may be adding to and deleting from while it is read. */
export class SegmentFolder {
  readonly history = new StoredHistory([], unzstd);
  /** Each unreadable segment's path maps to the cause, and is not tried again. */
  readonly unreadable = new Map<string, string>();
  readonly #path: string;
  readonly #warn: (text: string) => void;
  readonly #written: (() => Written | undefined) | undefined;
  /** Segments are kept in the order of their names, which is the order in which they were recorded. */
  #segments = new Map<string, RecordedSegment>();

  /** `written` tells of the segment that this thread is recording, if there is one. */
  constructor(path: string, warn: (text: string) => void, written?: () => Written | undefined) {
    this.#written = written;
    this.#path = path;
    this.#warn = warnOnce(warn);
  }

  get segments(): RecordedSegment[] {
    return [...this.#segments.values()];
  }

  watch(onAppend?: OnAppend): Subscription {
    this.history.growing = true;
    const warn = (error: unknown) => this.#warn(`${this.#path}: ${causeOf(error)}`);
    let refreshing: Promise<unknown> | undefined;
    const refresh = () => {
      refreshing ??= this.refresh({ mayGrow: true, onAppend })
        .catch(warn)
        .finally(() => (refreshing = undefined));
    };
    const timer = setInterval(refresh, REFRESH_MS).unref();
    return new Subscription(() => clearInterval(timer));
  }

  /** With `mayGrow`, the newest segment may lack its footer without a warning, since a recorder may be writing it. */
  async refresh({ mayGrow = false, onAppend }: { mayGrow?: boolean; onAppend?: OnAppend } = {}) {
    const names = (await readdir(this.#path)).filter(isSegmentName).sort();
    const segments = new Map<string, RecordedSegment>();
    for (const [i, name] of names.entries()) {
      const known = this.#segments.get(name);
      const segment = known ?? new RecordedSegment(join(this.#path, name), this.#warn, this.#written);
      if (this.unreadable.has(segment.path)) continue;
      try {
        if (!known || !known.isFinished || i >= names.length - MUTABLE_SEGMENTS) await segment.refresh(onAppend);
        segment.warnIfIncomplete({ mayGrow: mayGrow && i === names.length - 1 });
        segments.set(name, segment);
      } catch (error) {
        if (error instanceof SegmentError) this.unreadable.set(segment.path, error.message);
        if (errnoOf(error) !== 'ENOENT') this.#warn(`${segment.path}: ${causeOf(error)}`);
      }
    }
    this.#segments = segments;
    this.history.parts = this.segments;
  }
}

export function warnOnce(warn: (text: string) => void): (text: string) => void {
  const warned = new Set<string>();
  return (text) => {
    if (!warned.has(text)) warn(text);
    warned.add(text);
  };
}
