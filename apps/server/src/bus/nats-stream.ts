/** The stream of reports in JetStream. Its name, subject and messages are shared with other releases. */
import type { Report } from '@datablock/core';
import {
  AckPolicy,
  type ConsumerConfig,
  DeliverPolicy,
  jetstream,
  JetStreamApiCodes,
  JetStreamApiError,
  jetstreamManager,
  type JetStreamManager,
  StorageType,
  type StreamInfo,
} from '@nats-io/jetstream';
import { nanos, type NatsConnection } from '@nats-io/transport-node';
import { createHash } from 'node:crypto';
import { log } from '../log.ts';
import type { BusBatch, BusStart } from './bus.ts';

const SUBJECT = 'datablock.reports';
const STREAM = {
  name: 'DATABLOCK',
  subjects: [SUBJECT],
  storage: StorageType.File,
  max_age: nanos(3_600_000),
  max_bytes: 2 ** 30,
  /** A message that is sent again within this time is stored once. */
  duplicate_window: nanos(600_000),
};
/** So many of the largest reports still fit in the megabyte that NATS allows a message. */
const REPORTS_IN_MESSAGE = 400;
const FETCH = { max_messages: 200, expires: 10_000 };
const READER = { ack_policy: AckPolicy.None, mem_storage: true, num_replicas: 1, inactive_threshold: nanos(60_000) };

/** Makes the stream unless it is there: an operator may have made it with other limits, or with replicas. */
export async function ensureStream(connection: NatsConnection): Promise<StreamInfo> {
  const { streams } = await jetstreamManager(connection);
  return streams.info(STREAM.name).catch((error: unknown) => {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound)
      return streams.add(STREAM);
    throw error;
  });
}

/** A message is named by its content, so that sending it again, from any process, does no harm. */
export async function publishReports(connection: NatsConnection, reports: Report[]): Promise<void> {
  const client = jetstream(connection);
  const stored = [];
  for (let i = 0; i < reports.length; i += REPORTS_IN_MESSAGE) {
    const text = JSON.stringify(reports.slice(i, i + REPORTS_IN_MESSAGE));
    stored.push(client.publish(SUBJECT, text, { msgID: createHash('sha256').update(text).digest('base64url') }));
  }
  await Promise.all(stored);
}

/** Every batch from `start` on, and `undefined` whenever none is left. It throws rather than leave one out. */
export async function* readBatches(connection: NatsConnection, start: BusStart): AsyncGenerator<BusBatch | undefined> {
  const manager = await jetstreamManager(connection);
  const from = await startOf(manager, await ensureStream(connection), start);
  const info = await manager.consumers.add(STREAM.name, { ...READER, ...from });
  const consumer = jetstream(connection).consumers.getConsumerFromInfo(info);
  if (info.num_pending === 0) yield undefined;
  for (let deliveries = 0; !connection.isClosed();) {
    for await (const message of await consumer.fetch(FETCH)) {
      const { deliverySequence, streamSequence, timestampNanos, pending } = message.info;
      if (deliverySequence !== ++deliveries) throw new Error('a message went astray');
      yield { reports: reportsIn(message.string()), position: `${streamSequence}@${Math.floor(timestampNanos / 1e6)}` };
      if (pending === 0) yield undefined;
    }
  }
}

async function startOf(
  { streams }: JetStreamManager,
  { state }: StreamInfo,
  { after, since, bytes = Infinity }: BusStart,
): Promise<Partial<ConsumerConfig>> {
  const at = (ms: number) => ({ deliver_policy: DeliverPolicy.StartTime, opt_start_time: new Date(ms).toISOString() });
  if (after === undefined) {
    const [first, last] = [Date.parse(state.first_ts), Date.parse(state.last_ts)];
    return at(Math.max(since * 1000, state.bytes > bytes ? last - ((last - first) * bytes) / state.bytes : 0));
  }
  // The time tells whether the number still means that message: a stream that was lost or cut short counts anew.
  const [seq, ms] = after.split('@').map(Number);
  const message = await streams.getMessage(STREAM.name, { seq });
  if (message && Math.abs(message.time.getTime() - ms) <= 1)
    return { deliver_policy: DeliverPolicy.StartSequence, opt_start_seq: seq + 1 };
  if (state.first_seq > seq + 1) log.warn('some reports left the bus before they had been read');
  return at(ms + 1);
}

function reportsIn(text: string): Report[] {
  const isReport = ({ id, time, lat = 0, lon = 0 }: Report) =>
    typeof id === 'string' && [time, lat, lon].every(Number.isFinite);
  try {
    const reports = JSON.parse(text) as Report[];
    if (reports.every(isReport)) return reports;
  } catch {
    // Told below.
  }
  log.warn(`a message on ${SUBJECT} is not an array of reports, and is skipped`);
  return [];
}
