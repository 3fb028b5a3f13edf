import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../apps/server/src/clock.ts';
import { startServer } from '../../apps/server/src/testing/cli.ts';

export const sleepUntil = (time: number) => sleep(Math.max(time - now(), 0) * 1000);

const PUSHES_A_SECOND = 10;

/** A feed returns the JSON of each report between two times. */
export type Feed = (from: number, to: number) => string[];
export type MetricsSample = Record<string, number>;

/** Holds every thread of a process to some cores, such as `0,1`. Threads that it starts later inherit that. */
export const pinToCores = (pid: number | undefined, cores: string) =>
  void execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', cores, String(pid)]);

/** The built server runs in its own process on loopback, and is fed by pushed reports. */
export class LoadedServer {
  /** The counts are of the reports that were sent, and of those that were acknowledged. */
  sent = 0;
  accepted = 0;
  /** The feed has been behind its schedule by at most this many seconds, since this was last reset. */
  behind = 0;
  readonly url: string;
  readonly #process: Awaited<ReturnType<typeof startServer>>;
  #feeding: Promise<void> | undefined;
  #isStopped = false;

  /** `bin` is the command line of another build. */
  static async start(flags: string[] = [], bin?: string): Promise<LoadedServer> {
    const started = await startServer(['serve', 'push:', ...flags], {}, bin);
    process.once('exit', () => started.child.kill());
    return new LoadedServer(started);
  }

  private constructor(started: Awaited<ReturnType<typeof startServer>>) {
    this.url = started.url;
    this.#process = started;
  }

  /** These are the resident megabytes now, and the most so far. Only Linux tells them. */
  get memory(): { mb: number; peakMb: number } {
    const status = readFileSync(`/proc/${this.#process.child.pid}/status`, 'utf8');
    const [mb, peakMb] = ['VmRSS', 'VmHWM'].map(
      (name) => Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1]) / 1024,
    );
    return { mb, peakMb };
  }

  async push(reports: string[]): Promise<void> {
    if (reports.length === 0) return;
    this.sent += reports.length;
    const response = await fetch(`${this.url}api/reports`, { method: 'POST', body: reports.join('\n') });
    const text = await response.text();
    if (response.ok) this.accepted += (JSON.parse(text) as { accepted: number }).accepted;
  }

  /** Each tick's reports are pushed in turn, until the feed is stopped. */
  startFeed(feed: Feed): void {
    this.#feeding = (async () => {
      for (let from = now(); !this.#isStopped; from += 1 / PUSHES_A_SECOND) {
        const to = from + 1 / PUSHES_A_SECOND;
        await sleepUntil(to);
        await this.push(feed(from, to));
        this.behind = Math.max(this.behind, now() - to);
      }
    })();
  }

  async stopFeed(): Promise<void> {
    this.#isStopped = true;
    await this.#feeding;
  }

  /** A sample holds the server's metrics by name. Its delays of the event loop are those since the last sample. */
  async sample(): Promise<MetricsSample> {
    const lines = (await (await fetch(`${this.url}metrics`)).text()).matchAll(/^(?:datablock_)?(\w\S*) (\S+)$/gm);
    return { ...Object.fromEntries(Array.from(lines, ([, name, value]) => [name, Number(value)])), time: now() };
  }

  /** Returns the samples at the start and the end of so many seconds. */
  async watch(seconds: number): Promise<MetricsSample[]> {
    const first = await this.sample();
    this.behind = 0;
    await sleep(1000 * seconds);
    return [first, await this.sample()];
  }

  async stop(): Promise<void> {
    await this.stopFeed();
    await this.#process.stop();
  }
}

/** The ratio is the growth of one metric between two samples, divided by the growth of another. */
export function ratio([first, last]: MetricsSample[], name: string, per = 'time'): number {
  return (last[name] - first[name]) / (last[per] - first[per]);
}
