import type { SourceStatus } from '@datablock/proto';
import { connect, type ConnectionOptions, type NatsConnection } from '@nats-io/transport-node';
import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UsageError } from '../errors.ts';
import { log } from '../log.ts';

const REDIAL_MS = 500;
/** A server that misses two pings is given up. */
const TIMING = { timeout: 10_000, pingInterval: 5000, maxPingOut: 2 };

/** From `nats://[USER:PASSWORD@ | TOKEN@]HOST[:PORT]` or `tls://...`; the servers of a cluster are parted by commas. */
function optionsOf(address: string): ConnectionOptions & { servers: string[] } {
  const urls = address.split(/,(?=\w+:\/\/)/).map((part) => {
    const text = part.includes('://') ? part : `nats://${part}`;
    // It is not quoted, as it may hold a password.
    if (!URL.canParse(text) || !/^(nats|tls):\/\/./.test(text))
      throw new UsageError('--nats needs a URL such as nats://HOST:4222');
    return new URL(text);
  });
  const [user, pass] = [urls[0].username, urls[0].password].map((text) => unescape(text));
  return {
    servers: urls.map(({ host }) => host),
    ...(pass ? { user, pass } : user && { token: user }),
    ...(urls[0].protocol === 'tls:' && { tls: {} }),
  };
}

/** Keeps a connection to NATS. Each is a new one, so that whatever depends on it starts from a known state. */
export class NatsReconnector {
  /** Undefined while there is none. */
  connection: NatsConnection | undefined;
  status: SourceStatus;
  readonly #options: ConnectionOptions;
  #isClosed = false;

  constructor(address: string) {
    const options = optionsOf(address);
    this.#options = { ...options, ...TIMING, name: 'datablock', reconnect: false };
    this.status = { name: `NATS at ${options.servers.join(', ')}`, state: 'connecting' };
  }

  /** Resolves after `close`. A connection is used only once `prepare` is done with it. */
  async run(prepare: (connection: NatsConnection) => Promise<void>): Promise<void> {
    while (!this.#isClosed) {
      let connection;
      try {
        connection = await connect(this.#options);
        await prepare(connection);
        if (!this.#isClosed) await this.#use(connection);
      } catch (error) {
        this.#note(messageOf(error));
      }
      await connection?.close();
      await sleep(REDIAL_MS, undefined, { ref: false });
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.connection?.close();
  }

  async #use(connection: NatsConnection): Promise<void> {
    this.connection = connection;
    this.#note(undefined);
    await connection.closed();
    this.connection = undefined;
    this.#note('the connection was lost');
  }

  #note(problem: string | undefined): void {
    const { name, problem: before } = this.status;
    const state = problem ? 'retrying' : 'live';
    this.status = { name, state, problem };
    if (this.#isClosed || problem === before) return;
    if (problem) log.warn({ source: name, state }, `${name}: ${problem}; retrying`);
    else log.info({ source: name, state }, `${name}: live`);
  }
}
