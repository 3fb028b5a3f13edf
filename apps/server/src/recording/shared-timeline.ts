import { type History, MAX_BINS } from '@datablock/history';

type Timeline = Pick<History, 'start' | 'end' | 'counts'>;

/** The numbers are the start, the end, the number of bins and their counts. A version comes before them. */
const [VERSION_BYTES, HEAD] = [8, 3];

/** One thread writes a history's timeline, and others read it without waiting. It is a seqlock: an odd version is unfinished. */
export class SharedTimeline {
  readonly memory: SharedArrayBuffer;
  readonly #version: Int32Array;
  readonly #numbers: Float64Array;
  #last = { version: -1, timeline: { start: 0, end: 0, counts: [0] } };

  constructor(memory = new SharedArrayBuffer(VERSION_BYTES + 8 * (HEAD + MAX_BINS))) {
    this.memory = memory;
    this.#version = new Int32Array(memory, 0, 1);
    this.#numbers = new Float64Array(memory, VERSION_BYTES);
    while (this.#last.version < 0) this.read();
  }

  write({ start, end, counts }: Timeline): void {
    const numbers = [start, end, counts.length, ...counts];
    Atomics.add(this.#version, 0, 1);
    this.#numbers.set(numbers);
    Atomics.add(this.#version, 0, 1);
  }

  /** During a write, this returns the timeline that was read before. */
  read(): Timeline {
    const version = Atomics.load(this.#version, 0);
    if (version === this.#last.version || version % 2 !== 0) return this.#last.timeline;
    const [start, end, bins, ...counts] = this.#numbers;
    if (Atomics.load(this.#version, 0) === version)
      this.#last = { version, timeline: { start, end, counts: counts.slice(0, bins) } };
    return this.#last.timeline;
  }
}
