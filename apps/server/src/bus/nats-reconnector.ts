import type { SourceStatus } from '@datablock/proto';
import { connect, type ConnectionOptions, type NatsConnection } from '@nats-io/transport-node';
import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UsageError } from '../errors.ts';
import { log } from '../log.ts';

const RECONNECT_MS = 500;
/** A NATS server that misses two pings counts as disconnected. */
const KEEPALIVE = { timeout: 10_000, pingInterval: 5000, maxPingOut: 2 };

/** An address is `nats://[USER:PASSWORD@ | TOKEN@]HOST[:PORT]` or `tls://...`. Commas separate a cluster's servers. */
function optionsOf(address: string): ConnectionOptions & { servers: string[] } {
  const urls = address.split(/,(?=\w+:\/\/)/).map((part) => {
    const text = part.includes('://') ? part : `nats://${part}`;
    // The error does not quote the address, which may hold a password.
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

/** Each reconnection to NATS makes a new connection, so that whatever depends on it starts from a known state. */
export class NatsReconnector {
  connection: NatsConnection | undefined;
  status: SourceStatus;
  readonly #options: ConnectionOptions;
  #isClosed = false;

  constructor(address: string) {
    const options = optionsOf(address);
    this.#options = { ...options, ...KEEPALIVE, name: 'datablock', reconnect: false };
    this.status = { name: `NATS at ${options.servers.join(', ')}`, state: 'connecting' };
  }

  /** The reconnect loop runs until `close`. A connection is used only after `prepare` has finished with it. */
  async run(prepare: (connection: NatsConnection) => Promise<void>): Promise<void> {
    while (!this.#isClosed) {
      let connection;
      try {
        connection = await connect(this.#options);
        await prepare(connection);
        if (!this.#isClosed) await this.#holdUntilClosed(connection);
      } catch (error) {
        this.#setStatus(messageOf(error));
      }
      await connection?.close();
      await sleep(RECONNECT_MS, undefined, { ref: false });
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.connection?.close();
  }

  async #holdUntilClosed(connection: NatsConnection): Promise<void> {
    this.connection = connection;
    this.#setStatus(undefined);
    await connection.closed();
    this.connection = undefined;
    this.#setStatus('the connection was lost');
  }

  #setStatus(problem: string | undefined): void {
    const { name, problem: before } = this.status;
    const state = problem ? 'retrying' : 'live';
    this.status = { name, state, problem };
    if (this.#isClosed || problem === before) return;
    if (problem) log.warn({ source: name, state }, `${name}: ${problem}; retrying`);
    else log.info({ source: name, state }, `${name}: live`);
  }
}
