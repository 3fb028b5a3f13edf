import type { Bounds } from '@datablock/core';
import { z } from 'zod';
import { now } from '../../clock.ts';
import { UsageError } from '../../errors.ts';
import { secret, type SourceAddress } from './address.ts';
import { boxesOf } from './area.ts';
import { download, type DownloadResponse, UpstreamError } from './download.ts';
import { ANONYMOUS, CreditBudget, creditCost, SIGNED_IN } from './opensky-credits.ts';
import { pollFeed } from './poll.ts';
import { RateLimiter } from './rate-limiter.ts';
import { type Feed, RetryAfterError } from './retry.ts';

export const OPENSKY_HOST = 'opensky-network.org';
const TOKEN_PATH = '/auth/realms/opensky-network/protocol/openid-connect/token';
/** The share of a token's life after which it is renewed. */
const RENEW_AT = 0.9;
/** Seconds before credentials that were refused are tried again. */
const AFTER_REFUSAL = 300;

const TOKEN = z.object({ access_token: z.string().regex(/^[!-~]+$/), expires_in: z.number().catch(1800) });

/** The state vectors of the OpenSky Network, anonymously or as the API client that the environment names. */
export function openskyFeed(address: SourceAddress): Feed {
  const boxes = boxesOf(address);
  // A request takes one box, so one across the date line goes all the way round.
  const box: Bounds = boxes.length === 1 ? boxes[0] : [-180, boxes[0][1], 180, boxes[0][3]];
  const server = address.server('http:', 'https:');
  const url = new URL('/api/states/all', server ?? `https://${OPENSKY_HOST}`);
  const [lomin, lamin, lomax, lamax] = box.map(String);
  url.search = new URLSearchParams({ lamin, lomin, lamax, lomax, extended: '1' }).toString();

  const account = Account.fromEnvironment(new URL(TOKEN_PATH, server ?? `https://auth.${OPENSKY_HOST}`));
  const { daily, resolution } = account ? SIGNED_IN : ANONYMOUS;
  const credits = new CreditBudget(daily);
  const every = address.seconds('every');

  function rest(answer?: DownloadResponse): number {
    // A request that failed costs nothing. A user who sets the pace also chooses how long the credits last.
    if (!answer) return 0;
    if (every) return resolution;
    return Math.max(resolution, credits.restAfter(creditCost(box), Number(answer.headers['x-rate-limit-remaining'])));
  }

  async function ask(signal: AbortSignal): Promise<DownloadResponse> {
    try {
      return await (account ? account.download(url, signal) : download({ url }, signal));
    } catch (error) {
      if (!(error instanceof UpstreamError) || error.status !== 429) throw error;
      throw new RetryAfterError(
        `its credits are spent for the next ${Math.ceil(error.seconds / 60)} min`,
        error.seconds,
      );
    }
  }

  return pollFeed({
    name: `opensky:${address.url.pathname}`,
    credit: 'Aircraft: The OpenSky Network, https://opensky-network.org',
    options: {},
    every,
    ask: (_, signal) => RateLimiter.at(url).take(() => ask(signal), rest, signal),
  });
}

/** Signs requests with OAuth2 client credentials. */
class Account {
  private token?: { value: string; renewAt: number };

  private constructor(
    private readonly tokenUrl: URL,
    private readonly form: URLSearchParams,
  ) {}

  static fromEnvironment(tokenUrl: URL): Account | undefined {
    const [id, password] = [secret('OPENSKY_CLIENT_ID'), secret('OPENSKY_CLIENT_SECRET')];
    if (!id && !password) return undefined;
    if (!id || !password) throw new UsageError('set both OPENSKY_CLIENT_ID and OPENSKY_CLIENT_SECRET, or neither');
    const form = new URLSearchParams({ grant_type: 'client_credentials', client_id: id, client_secret: password });
    return new Account(tokenUrl, form);
  }

  async download(url: URL, signal: AbortSignal): Promise<DownloadResponse> {
    const kept = this.token && now() < this.token.renewAt ? this.token : undefined;
    const { value } = (this.token = kept ?? (await this.signIn(signal)));
    try {
      return await download({ url, headers: { authorization: `Bearer ${value}` } }, signal);
    } catch (error) {
      if (!(error instanceof UpstreamError) || error.status !== 401) throw error;
      this.token = undefined;
      if (!kept) throw error;
      return this.download(url, signal);
    }
  }

  private async signIn(signal: AbortSignal) {
    const { body } = await download({ url: this.tokenUrl, form: this.form }, signal).catch((error: unknown) => {
      if (!(error instanceof UpstreamError) || ![400, 401].includes(error.status)) throw error;
      throw new RetryAfterError('it refuses OPENSKY_CLIENT_ID and OPENSKY_CLIENT_SECRET', AFTER_REFUSAL);
    });
    try {
      const token = TOKEN.parse(JSON.parse(String(body)));
      return { value: token.access_token, renewAt: now() + RENEW_AT * token.expires_in };
    } catch {
      throw new Error('its sign-in gave no token');
    }
  }
}
