/** JetStream keeps the reports in one stream. Other releases share its name, its subject and its message format. */
import { type Report, validEdits, validOwnChanges } from '@datablock/core';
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
  /** JetStream stores a message only once if it is sent again within this window. */
  duplicate_window: nanos(600_000),
};
/** A message has up to this many reports, and fewer if their own fields would take it past NATS's megabyte. */
const REPORTS_PER_MESSAGE = 400;
const MAX_MESSAGE_BYTES = 1_000_000;
const FETCH = { max_messages: 200, expires: 10_000 };
const CONSUMER = { ack_policy: AckPolicy.None, mem_storage: true, num_replicas: 1, inactive_threshold: nanos(60_000) };

/** An existing stream is left as it is, since an operator may have made it with other limits or with replicas. */
export async function ensureStream(connection: NatsConnection): Promise<StreamInfo> {
  const { streams } = await jetstreamManager(connection);
  return streams.info(STREAM.name).catch((error: unknown) => {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound)
      return streams.add(STREAM);
    throw error;
  });
}

/** A message's id is the hash of its content, so JetStream drops a duplicate from any process. */
export async function publishReports(connection: NatsConnection, reports: Report[]): Promise<void> {
  const client = jetstream(connection);
  const stored = [];
  for (let i = 0; i < reports.length; i += REPORTS_PER_MESSAGE) {
    for (const text of messagesOf(reports.slice(i, i + REPORTS_PER_MESSAGE).map(hiddenIfEdits)))
      stored.push(client.publish(SUBJECT, text, { msgID: createHash('sha256').update(text).digest('base64url') }));
  }
  await Promise.all(stored);
}

/** Release 1 would take a report of edits for a sign of life, but it drops whatever is at 0, 0. */
const hiddenIfEdits = (report: Report): Report => (report.edits ? { ...report, lat: 0, lon: 0 } : report);

function messagesOf(reports: Report[]): string[] {
  const text = JSON.stringify(reports);
  if (reports.length === 1 || Buffer.byteLength(text) <= MAX_MESSAGE_BYTES) return [text];
  const half = reports.length >> 1;
  return [...messagesOf(reports.slice(0, half)), ...messagesOf(reports.slice(half))];
}

/** The reader yields every batch from `start` on, and `undefined` when caught up. It throws rather than skip one. */
export async function* readBatches(connection: NatsConnection, start: BusStart): AsyncGenerator<BusBatch | undefined> {
  const manager = await jetstreamManager(connection);
  const from = await deliverPolicyFor(manager, await ensureStream(connection), start);
  const info = await manager.consumers.add(STREAM.name, { ...CONSUMER, ...from });
  const consumer = jetstream(connection).consumers.getConsumerFromInfo(info);
  if (info.num_pending === 0) yield undefined;
  for (let deliveries = 0; !connection.isClosed();) {
    for await (const message of await consumer.fetch(FETCH)) {
      const { deliverySequence, streamSequence, timestampNanos, pending } = message.info;
      if (deliverySequence !== ++deliveries) throw new Error('a message went astray');
      const position = `${streamSequence}@${Math.floor(timestampNanos / 1e6)}`;
      yield { reports: parseReports(message.string()), position };
      if (pending === 0) yield undefined;
    }
  }
}

async function deliverPolicyFor(
  { streams }: JetStreamManager,
  { state }: StreamInfo,
  { after, since, bytes = Infinity }: BusStart,
): Promise<Partial<ConsumerConfig>> {
  const at = (ms: number) => ({ deliver_policy: DeliverPolicy.StartTime, opt_start_time: new Date(ms).toISOString() });
  if (after === undefined) {
    const [first, last] = [Date.parse(state.first_ts), Date.parse(state.last_ts)];
    return at(Math.max(since * 1000, state.bytes > bytes ? last - ((last - first) * bytes) / state.bytes : 0));
  }
  // A stream that was lost or truncated reuses sequence numbers, so the timestamp must match too.
  const [seq, ms] = after.split('@').map(Number);
  const message = await streams.getMessage(STREAM.name, { seq });
  if (message && Math.abs(message.time.getTime() - ms) <= 1)
    return { deliver_policy: DeliverPolicy.StartSequence, opt_start_seq: seq + 1 };
  if (state.first_seq > seq + 1) log.warn('some reports left the bus before they had been read');
  return at(ms + 1);
}

function checked(report: Report): Report {
  if (report.edits !== undefined) return { id: report.id, time: report.time, edits: validEdits(report.edits) };
  if (report.own !== undefined) report.own = validOwnChanges(report.own);
  return report;
}

function parseReports(text: string): Report[] {
  const isReport = ({ id, time, lat = 0, lon = 0 }: Report) =>
    typeof id === 'string' && [time, lat, lon].every(Number.isFinite);
  try {
    const reports = JSON.parse(text) as Report[];
    if (reports.every(isReport)) return reports.map(checked).filter(({ lat, lon }) => lat !== 0 || lon !== 0);
  } catch {
    // Malformed JSON gets the same warning as JSON of the wrong shape.
  }
  log.warn(`a message on ${SUBJECT} is not an array of reports, and is skipped`);
  return [];
}
