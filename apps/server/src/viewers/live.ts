import { LiveTraffic } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { interval, merge, type Subscription } from 'rxjs';
import { now, type Source } from '../sources/source.ts';

const EXPIRE_EVERY_MS = 1000;

/** The one tracker that serves all live viewers, and the state of the sources that feed it. */
export class Live {
  readonly traffic = new LiveTraffic();
  readonly #sources: Source[];
  readonly #warn: (text: string) => void;
  readonly #statuses = new Map<Source, SourceStatus>();
  /** What was last said to be wrong with each source, so that retries do not repeat it. */
  readonly #problems = new Map<Source, string>();

  constructor(sources: Source[], warn: (text: string) => void) {
    this.#sources = sources;
    this.#warn = warn;
  }

  get sources(): SourceStatus[] {
    return this.#sources.flatMap((source) => this.#statuses.get(source) ?? []);
  }

  start(): Subscription {
    const running = interval(EXPIRE_EVERY_MS).subscribe(() => this.traffic.expire(now()));
    for (const source of this.#sources) running.add(source.status$.subscribe((status) => this.#note(source, status)));
    const reports$ = merge(...this.#sources.map((source) => source.reports$));
    running.add(reports$.subscribe((reports) => this.traffic.add(reports, now())));
    return running;
  }

  #note(source: Source, status: SourceStatus): void {
    const { name, state, problem } = status;
    this.#statuses.set(source, status);
    if (problem && problem !== this.#problems.get(source)) {
      this.#problems.set(source, problem);
      this.#warn(`${name}: ${problem}${state === 'retrying' ? '; retrying' : ''}`);
    } else if (!problem && state === 'live' && this.#problems.delete(source)) {
      this.#warn(`${name}: live`);
    }
  }
}
