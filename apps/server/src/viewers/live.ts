import { LiveTraffic } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { interval, merge, type Subscription } from 'rxjs';
import type { Source } from '../sources/index.ts';

const EXPIRE_EVERY_MS = 1000;

interface Surroundings {
  now: () => number;
  warn: (text: string) => void;
}

/** The one tracker that serves all live viewers, and the state of the sources that feed it. */
export class Live {
  readonly traffic = new LiveTraffic();
  readonly #sources: Source[];
  readonly #surroundings: Surroundings;
  readonly #statuses = new Map<Source, SourceStatus>();
  /** What was last said to be wrong with each source, so that retries do not repeat it. */
  readonly #problems = new Map<Source, string>();

  constructor(sources: Source[], surroundings: Surroundings) {
    this.#sources = sources;
    this.#surroundings = surroundings;
  }

  get sources(): SourceStatus[] {
    return this.#sources.flatMap((source) => this.#statuses.get(source) ?? []);
  }

  start(): Subscription {
    const { now } = this.#surroundings;
    const running = interval(EXPIRE_EVERY_MS).subscribe(() => this.traffic.expire(now()));
    for (const source of this.#sources) running.add(source.status$.subscribe((status) => this.#note(source, status)));
    const reports$ = merge(...this.#sources.map((source) => source.reports$));
    running.add(reports$.subscribe((reports) => this.traffic.add(reports, now())));
    return running;
  }

  #note(source: Source, status: SourceStatus): void {
    const { name, state, problem } = status;
    const { warn } = this.#surroundings;
    this.#statuses.set(source, status);
    if (problem && problem !== this.#problems.get(source)) {
      this.#problems.set(source, problem);
      warn(`${name}: ${problem}${state === 'retrying' ? '; retrying' : ''}`);
    } else if (!problem && state === 'live' && this.#problems.delete(source)) {
      warn(`${name}: live`);
    }
  }
}
