import type { Report } from '@datablock/core';
import { Subscription } from 'rxjs';
import type { BatchHandler, Bus, BusStart } from './bus.ts';

/** The bus of a process that is on its own. It stores nothing, so a follower starts at the present. */
export class LocalBus implements Bus {
  readonly sources = [];
  readonly #followers = new Set<BatchHandler>();
  #last: Promise<unknown> = Promise.resolve();

  async publish(reports: Report[]): Promise<void> {
    const taken = this.#last.then(() => Promise.all(Array.from(this.#followers, async (take) => take({ reports }))));
    this.#last = taken.catch(() => undefined);
    await taken;
  }

  follow(_: BusStart, take: BatchHandler, caughtUp?: () => void): Subscription {
    this.#followers.add(take);
    caughtUp?.();
    return new Subscription(() => this.#followers.delete(take));
  }

  announce(): void {}

  async close(): Promise<void> {
    await this.#last;
  }
}
