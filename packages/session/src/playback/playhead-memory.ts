/** The playheads of a thread may take this many bytes together. */
const THREAD_BYTES = 256 * 2 ** 20;

/** A viewer's playheads draw on one account. */
export interface MemoryAccount {
  /** Returns the bytes that a playhead may take now. */
  allowance(): number;
  /** Sets the bytes that a playhead takes. */
  charge(playhead: object, bytes: number): void;
}

/**
 * Memory is shared by dynamic thresholds, as a switch shares its buffers (Choudhury and Hahne, 1998): a playhead may grow
 * to half of what other viewers leave. So the limit holds, a newcomer finds room, and greedy viewers end with equal shares.
 */
export class PlayheadMemory {
  used = 0;
  readonly #limit: number;

  constructor(limit = THREAD_BYTES) {
    this.#limit = limit;
  }

  openAccount(): MemoryAccount {
    const charges = new WeakMap<object, number>();
    let own = 0;
    return {
      allowance: () => Math.max(this.#limit - this.used + own, 0) / 2,
      charge: (playhead, bytes) => {
        const change = bytes - (charges.get(playhead) ?? 0);
        charges.set(playhead, bytes);
        own += change;
        this.used += change;
      },
    };
  }
}
