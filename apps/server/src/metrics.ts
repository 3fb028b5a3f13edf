import type { SourceStatus } from '@datablock/proto';
import { redactSourceName, type SessionContext } from '@datablock/session';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const registry = new Registry();
const about = (name: string, help: string, ...labelNames: string[]) => ({
  name: `datablock_${name}`,
  help,
  labelNames,
  registers: [registry],
});
const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

export const metrics = {
  sourceUp: new Gauge(about('source_up', 'Whether a source is live', 'source')),
  sourceReports: new Counter(about('source_reports_total', "Reports from this process's own sources", 'source')),
  reports: new Counter(about('reports_total', 'Reports that reached the tracker')),
  droppedReports: new Counter(about('reports_dropped_total', 'Reports left out for a limit', 'cause')),
  targets: new Gauge(about('targets', 'Live targets')),
  viewers: new Gauge(about('viewers', 'Open sockets')),
  droppedViewers: new Counter(about('viewers_dropped_total', 'Sockets that the server closed', 'cause')),
  sentBytes: new Counter(about('sent_bytes_total', 'Bytes sent to viewers')),
  step: new Histogram({ ...about('step_seconds', 'Time that a worker took for a step'), buckets }),
  latency: new Histogram({ ...about('step_latency_seconds', 'Time from the start of a step to its update'), buckets }),
  late: new Counter(about('steps_late_total', 'Regular steps that ended after their commit time')),
  interval: new Gauge(about('step_interval_seconds', 'Time between steps, which overload lengthens')),
  busy: new Gauge(about('thread_busy_ratio', 'Share of the last second in which threads had work', 'thread')),
  webhookEvents: new Counter(about('webhook_events_total', 'Events that are done with, for the webhook', 'outcome')),
  crashes: new Counter(about('worker_crashes_total', 'Planning threads that had to be replaced')),
};

let collectsDefaults = false;

export async function scrape({ live }: SessionContext, isStranger: boolean): Promise<{ type: string; text: string }> {
  // Node's own metrics start at the first scrape, since watching the event loop keeps an idle server awake.
  if (!collectsDefaults) collectDefaultMetrics({ register: registry });
  collectsDefaults = true;
  metrics.sourceUp.reset();
  const sources = live?.sources ?? [];
  for (const { name, state } of sources) metrics.sourceUp.set({ source: name }, Number(state === 'live'));
  const text = await registry.metrics();
  return { type: registry.contentType, text: isStranger ? redactMetrics(text, sources) : text };
}

/** Numbers the sources in the `source` labels of Prometheus's text format. */
function redactMetrics(text: string, sources: SourceStatus[]): string {
  const unescaped = (value: string) => value.replace(/\\(.)/g, (_, code: string) => (code === 'n' ? '\n' : code));
  return text.replace(/(?<=[{,]source=")(?:[^"\\]|\\.)*/g, (value) => redactSourceName(unescaped(value), sources));
}
