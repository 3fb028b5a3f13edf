import type { SourceStatus } from '@datablock/proto';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

/** Each thread has its own copy of this module, and so tells only of its own registry. */
const registries = { main: new Registry(), traffic: new Registry() };
const metricIn =
  (registry: Registry) =>
  (name: string, help: string, ...labelNames: string[]) => ({
    name: `datablock_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
const [main, traffic] = [metricIn(registries.main), metricIn(registries.traffic)];
const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

export const metrics = {
  sourceUp: new Gauge(traffic('source_up', 'Whether a source is live', 'source')),
  sourceReports: new Counter(traffic('source_reports_total', "Reports from this process's own sources", 'source')),
  reports: new Counter(traffic('reports_total', 'Reports that reached the tracker')),
  droppedReports: new Counter(traffic('reports_dropped_total', 'Reports left out for a limit or a fault', 'cause')),
  targets: new Gauge(traffic('targets', 'Live targets')),
  webhookEvents: new Counter(traffic('webhook_events_total', 'Events that are done with, for the webhook', 'outcome')),
  viewers: new Gauge(main('viewers', 'Open sockets')),
  droppedViewers: new Counter(main('viewers_dropped_total', 'Sockets that the server closed', 'cause')),
  moves: new Counter(main('viewers_moved_total', 'Viewers moved to the threads of another lane', 'lane')),
  sentBytes: new Counter(main('sent_bytes_total', 'Bytes sent to viewers')),
  step: new Histogram({ ...main('step_seconds', 'Time that a worker took for a step'), buckets }),
  latency: new Histogram({ ...main('step_latency_seconds', 'Time from when a step was due to its update'), buckets }),
  late: new Counter(main('steps_late_total', 'Regular steps that ended over half a second after they were due')),
  interval: new Gauge(main('step_interval_seconds', 'Time between steps, which overload lengthens')),
  busy: new Gauge(main('thread_busy_ratio', 'Share of the last second in which threads had work', 'thread')),
  crashes: new Counter(main('worker_crashes_total', 'Session threads that had to be replaced')),
};

export const METRICS_TYPE = registries.main.contentType;

let collectsDefaults = false;

export function mainMetrics(): Promise<string> {
  // Node's own metrics start at the first scrape, since watching the event loop keeps an idle server awake.
  if (!collectsDefaults) collectDefaultMetrics({ register: registries.main });
  collectsDefaults = true;
  return registries.main.metrics();
}

export function trafficMetrics(sources: SourceStatus[]): Promise<string> {
  metrics.sourceUp.reset();
  for (const { name, state } of sources) metrics.sourceUp.set({ source: name }, Number(state === 'live'));
  return registries.traffic.metrics();
}
