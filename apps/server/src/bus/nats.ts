import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import type { NatsConnection } from '@nats-io/transport-node';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Subscription } from 'rxjs';
import * as z from 'zod';
import { messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { type BatchHandler, type Bus, type BusStart, deliver } from './bus.ts';
import { NatsReconnector } from './nats-reconnector.ts';
import { ensureStream, publishReports, readBatches } from './nats-stream.ts';

/** A publish is retried for long enough that NATS can restart. */
const PUBLISH_TIMEOUT_MS = 5000;
const RETRY_MS = { disconnected: 50, failed: 1000 };
const SOURCES_SUBJECT = 'datablock.sources';
/** A process that has not announced its sources for this long counts as gone. */
const ANNOUNCEMENT_TTL_MS = 10_000;

const announcement = z.array(
  z.object({
    name: z.string(),
    state: z.enum(['connecting', 'live', 'retrying', 'ended']),
    problem: z.string().optional(),
    lastHeard: z.number().optional(),
    credit: z.string().optional(),
  }),
);

/** Several machines share this bus. It survives any outage of NATS, even one at startup. */
export class NatsBus implements Bus {
  readonly #reconnector: NatsReconnector;
  readonly #subject = `${SOURCES_SUBJECT}.${randomUUID()}`;
  readonly #announced = new Map<string, { at: number; sources: SourceStatus[] }>();
  #isClosed = false;

  constructor(address: string) {
    this.#reconnector = new NatsReconnector(address);
    void this.#reconnector.run(async (connection) => {
      await ensureStream(connection);
      connection.subscribe(`${SOURCES_SUBJECT}.*`, {
        callback: (error, message) => void (error ?? this.#onAnnouncement(message.subject, message.string())),
      });
    });
  }

  get sources(): SourceStatus[] {
    for (const [subject, { at }] of this.#announced)
      if (performance.now() - at > ANNOUNCEMENT_TTL_MS) this.#announced.delete(subject);
    return [this.#reconnector.status, ...[...this.#announced.values()].flatMap(({ sources }) => sources)];
  }

  async publish(reports: Report[]): Promise<void> {
    for (const deadline = performance.now() + PUBLISH_TIMEOUT_MS; reports.length > 0;) {
      const { connection, status } = this.#reconnector;
      try {
        if (!connection) throw new Error(status.problem ?? 'not connected yet');
        return await publishReports(connection, reports);
      } catch (error) {
        if (performance.now() > deadline || this.#isClosed)
          throw new Error(`NATS: ${messageOf(error)}`, { cause: error });
        // Someone may have deleted the stream.
        if (connection) await ensureStream(connection).catch(() => undefined);
        await sleep(connection ? RETRY_MS.failed : RETRY_MS.disconnected);
      }
    }
  }

  subscribe(from: BusStart, onBatch: BatchHandler, onCaughtUp?: () => void): Subscription {
    const subscription = new Subscription();
    const isStopped = () => subscription.closed || this.#isClosed;
    let { after } = from;
    let problem: string | undefined;

    async function consume(connection: NatsConnection) {
      try {
        for await (const batch of readBatches(connection, { ...from, after })) {
          if (isStopped()) return;
          if (batch) await deliver(batch, onBatch);
          else onCaughtUp?.();
          after = batch?.position ?? after;
          problem = undefined;
        }
      } catch (error) {
        // The reconnector logs a lost connection itself.
        if (connection.isClosed() || isStopped()) return;
        if (problem !== messageOf(error)) log.warn(`the bus could not be read: ${messageOf(error)}; retrying`);
        problem = messageOf(error);
        await sleep(RETRY_MS.failed, undefined, { ref: false });
      }
    }

    void (async () => {
      while (!isStopped()) {
        if (this.#reconnector.connection) await consume(this.#reconnector.connection);
        await sleep(RETRY_MS.disconnected);
      }
    })();
    return subscription;
  }

  announce(sources: SourceStatus[]): void {
    const { connection } = this.#reconnector;
    if (sources.length > 0 && connection?.isClosed() === false)
      connection.publish(this.#subject, JSON.stringify(sources));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#reconnector.close();
  }

  #onAnnouncement(subject: string, text: string): void {
    if (subject === this.#subject) return;
    try {
      this.#announced.set(subject, { at: performance.now(), sources: announcement.parse(JSON.parse(text)) });
    } catch {
      // Another release may announce its sources in another format.
    }
  }
}
