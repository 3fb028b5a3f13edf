import type { Report } from '@datablock/core';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../apps/server/src/clock.ts';
import { startServer } from '../../apps/server/src/testing/cli.ts';

export const sleepUntil = (time: number) => sleep(Math.max(time - now(), 0) * 1000);

const PUSHES_A_SECOND = 10;

export type MetricsSample = Record<string, number>;

/** The built server runs in its own process on loopback, and is fed by pushed reports. */
export class LoadedServer {
  /** The counts are of the reports that were sent, and of those that were acknowledged. */
  sent = 0;
  accepted = 0;
  readonly url: string;
  readonly stop: () => Promise<unknown>;

  static async start(): Promise<LoadedServer> {
    const { url, stop, child } = await startServer(['serve', 'push:']);
    process.once('exit', () => child.kill());
    return new LoadedServer(url, stop);
  }

  private constructor(url: string, stop: () => Promise<unknown>) {
    this.url = url;
    this.stop = stop;
  }

  async push(reports: Report[]): Promise<void> {
    if (reports.length === 0) return;
    this.sent += reports.length;
    const response = await fetch(`${this.url}api/reports`, { method: 'POST', body: JSON.stringify(reports) });
    const text = await response.text();
    if (response.ok) this.accepted += (JSON.parse(text) as { accepted: number }).accepted;
  }

  /** Each tick's reports are pushed in turn. The result is the number of seconds by which the feed fell behind. */
  async feed(seconds: number, reportsOf: (from: number, to: number) => Report[]): Promise<number> {
    const start = now();
    for (let tick = 1; tick <= seconds * PUSHES_A_SECOND; tick++) {
      const to = start + tick / PUSHES_A_SECOND;
      await sleepUntil(to);
      await this.push(reportsOf(start + (tick - 1) / PUSHES_A_SECOND, to));
    }
    return now() - start - seconds;
  }

  /** A sample holds the server's metrics by name, with the time and how long the server took to answer. */
  async sample(): Promise<MetricsSample> {
    const asked = now();
    const lines = (await (await fetch(`${this.url}metrics`)).text()).matchAll(/^(?:datablock_)?(\w\S*) (\S+)$/gm);
    const values = Object.fromEntries(Array.from(lines, ([, name, value]) => [name, Number(value)]));
    return {
      ...values,
      time: now(),
      answerMs: 1000 * (now() - asked),
      mb: values.process_resident_memory_bytes / 2 ** 20,
    };
  }

  /** The metrics are sampled twice a second. */
  async watch(seconds: number): Promise<MetricsSample[]> {
    const samples = [await this.sample()];
    for (const end = now() + seconds; now() < end;) samples.push(await sleep(500).then(() => this.sample()));
    return samples;
  }
}

/** The ratio is the growth of one metric over the samples, divided by the growth of another. */
export function ratio(samples: MetricsSample[], name: string, per = 'time'): number {
  const growth = (name: string) => samples[samples.length - 1][name] - samples[0][name];
  return growth(name) / growth(per);
}
