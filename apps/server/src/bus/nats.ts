import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import type { NatsConnection } from '@nats-io/transport-node';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Subscription } from 'rxjs';
import { z } from 'zod';
import { messageOf } from '../errors.ts';
import { log } from '../log.ts';
import type { BatchHandler, Bus, BusStart } from './bus.ts';
import { NatsReconnector } from './nats-reconnector.ts';
import { ensureStream, publishReports, readBatches } from './nats-stream.ts';

/** How long reports are tried for, which is enough for NATS to restart, and the pauses between tries. */
const PUBLISH_MS = 5000;
const PAUSE_MS = { waiting: 50, failed: 1000 };
const SOURCES_SUBJECT = 'datablock.sources';
/** A process that has not told of its sources for this long is gone. */
const ANNOUNCEMENT_LASTS_MS = 10_000;

const announcement = z.array(
  z.object({
    name: z.string(),
    state: z.enum(['connecting', 'live', 'retrying', 'ended']),
    problem: z.string().optional(),
    lastHeard: z.number().optional(),
    credit: z.string().optional(),
  }),
);

/** The bus that several machines share. It outlasts any absence of NATS, from the start on. */
export class NatsBus implements Bus {
  readonly #link: NatsReconnector;
  readonly #subject = `${SOURCES_SUBJECT}.${randomUUID()}`;
  /** By the subject of each other process. */
  readonly #announced = new Map<string, { at: number; sources: SourceStatus[] }>();
  #isClosed = false;

  constructor(address: string) {
    this.#link = new NatsReconnector(address);
    void this.#link.run(async (connection) => {
      await ensureStream(connection);
      connection.subscribe(`${SOURCES_SUBJECT}.*`, {
        callback: (error, message) => void (error ?? this.#hear(message.subject, message.string())),
      });
    });
  }

  get sources(): SourceStatus[] {
    for (const [subject, { at }] of this.#announced)
      if (performance.now() - at > ANNOUNCEMENT_LASTS_MS) this.#announced.delete(subject);
    return [this.#link.status, ...[...this.#announced.values()].flatMap(({ sources }) => sources)];
  }

  async publish(reports: Report[]): Promise<void> {
    for (const deadline = performance.now() + PUBLISH_MS; reports.length > 0;) {
      const { connection, status } = this.#link;
      try {
        if (!connection) throw new Error(status.problem ?? 'not connected yet');
        return await publishReports(connection, reports);
      } catch (error) {
        if (performance.now() > deadline || this.#isClosed)
          throw new Error(`NATS: ${messageOf(error)}`, { cause: error });
        // Someone may have deleted it.
        if (connection) await ensureStream(connection).catch(() => undefined);
        await sleep(connection ? PAUSE_MS.failed : PAUSE_MS.waiting);
      }
    }
  }

  follow(from: BusStart, take: BatchHandler, caughtUp?: () => void): Subscription {
    const following = new Subscription();
    const isOver = () => following.closed || this.#isClosed;
    let { after } = from;
    let problem: string | undefined;

    async function readOn(connection: NatsConnection) {
      try {
        for await (const batch of readBatches(connection, { ...from, after })) {
          if (isOver()) return;
          if (batch) await take(batch);
          else caughtUp?.();
          after = batch?.position ?? after;
          problem = undefined;
        }
      } catch (error) {
        // The link tells of a lost connection itself.
        if (connection.isClosed() || isOver()) return;
        if (problem !== messageOf(error)) log.warn(`the bus could not be read: ${messageOf(error)}; retrying`);
        problem = messageOf(error);
        await sleep(PAUSE_MS.failed, undefined, { ref: false });
      }
    }

    void (async () => {
      while (!isOver()) {
        if (this.#link.connection) await readOn(this.#link.connection);
        await sleep(PAUSE_MS.waiting);
      }
    })();
    return following;
  }

  announce(sources: SourceStatus[]): void {
    const { connection } = this.#link;
    if (sources.length > 0 && connection?.isClosed() === false)
      connection.publish(this.#subject, JSON.stringify(sources));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#link.close();
  }

  #hear(subject: string, text: string): void {
    if (subject === this.#subject) return;
    try {
      this.#announced.set(subject, { at: performance.now(), sources: announcement.parse(JSON.parse(text)) });
    } catch {
      // Another release may tell of its sources in another way.
    }
  }
}
