import type { Bounds } from '@datablock/core';
import * as z from 'zod';
import { now } from '../../clock.ts';
import { UsageError } from '../../errors.ts';
import { secret, type SourceAddress } from './address.ts';
import { boxesOf } from './area.ts';
import { downloadUrl, type DownloadResponse, UpstreamError } from './download.ts';
import { type Feed, RetryAfterError, SERVICE_MAX_AGE_S } from './feed.ts';
import { pollFeed } from './poll.ts';
import { holdOff, RateLimiter } from './rate-limiter.ts';

export const OPENSKY_HOST = 'opensky-network.org';
const TOKEN_PATH = '/auth/realms/opensky-network/protocol/openid-connect/token';
const TOKEN_RENEWAL_SHARE = 0.9;
const REJECTED_RETRY_S = 300;

const DAY_S = 86_400;
/** OpenSky grants `daily` credits, and its data changes only every `resolution` seconds. */
const ANONYMOUS = { daily: 400, resolution: 10 };
const SIGNED_IN = { daily: 4000, resolution: 5 };
const BURST_INTERVAL_S = 10;
/** This share of a day's credits is spent quickly, as most people watch for minutes. The rest lasts a whole day. */
const BURST_SHARE = 0.2;

const TOKEN = z.object({ access_token: z.string().regex(/^[!-~]+$/), expires_in: z.number().catch(1800) });

/** OpenSky is polled anonymously, or as the API client that the environment names. */
export function openskyFeed(address: SourceAddress): Feed {
  const boxes = boxesOf(address);
  // A request takes one box, so an area across the date line is widened to all longitudes.
  const box: Bounds = boxes.length === 1 ? boxes[0] : [-180, boxes[0][1], 180, boxes[0][3]];
  const server = address.server('http:', 'https:');
  const url = new URL('/api/states/all', server ?? `https://${OPENSKY_HOST}`);
  const [lomin, lamin, lomax, lamax] = box.map(String);
  url.search = new URLSearchParams({ lamin, lomin, lamax, lomax, extended: '1' }).toString();

  const account = OAuthClient.fromEnvironment(new URL(TOKEN_PATH, server ?? `https://auth.${OPENSKY_HOST}`));
  const { daily, resolution } = account ? SIGNED_IN : ANONYMOUS;
  const budget = new CreditBudget(daily);
  const every = address.seconds('every');

  function delayAfter(response?: DownloadResponse): number {
    // A failed request costs no credits. A user who sets `#every` also chooses how long the credits last.
    if (!response) return 0;
    if (every) return resolution;
    return Math.max(resolution, budget.delayAfter(creditCost(box), Number(response.headers['x-rate-limit-remaining'])));
  }

  async function request(signal: AbortSignal): Promise<DownloadResponse> {
    try {
      return await (account ? account.download(url, signal) : downloadUrl({ url }, signal));
    } catch (error) {
      // A 429 with a short wait comes from a rate limit, and not from the day's credits.
      if (!(error instanceof UpstreamError) || error.status !== 429 || error.seconds < 60) return holdOff(error);
      const { seconds } = error;
      throw new RetryAfterError(`its credits are spent for the next ${Math.ceil(seconds / 60)} min`, seconds);
    }
  }

  return pollFeed({
    name: `opensky:${address.url.pathname}`,
    credit: 'Aircraft: The OpenSky Network, https://opensky-network.org',
    options: {},
    maxAge: SERVICE_MAX_AGE_S,
    every,
    request: (_, signal) => RateLimiter.forOrigin(url).schedule(() => request(signal), delayAfter, signal),
  });
}

/** OpenSky authenticates an API client by OAuth2 client credentials. A token that it rejects is renewed once. */
class OAuthClient {
  private token?: { value: string; renewAt: number };

  private constructor(
    private readonly tokenUrl: URL,
    private readonly form: URLSearchParams,
  ) {}

  static fromEnvironment(tokenUrl: URL): OAuthClient | undefined {
    const [id, password] = [secret('OPENSKY_CLIENT_ID'), secret('OPENSKY_CLIENT_SECRET')];
    if (!id && !password) return undefined;
    if (!id || !password) throw new UsageError('set both OPENSKY_CLIENT_ID and OPENSKY_CLIENT_SECRET, or neither');
    const form = new URLSearchParams({ grant_type: 'client_credentials', client_id: id, client_secret: password });
    return new OAuthClient(tokenUrl, form);
  }

  async download(url: URL, signal: AbortSignal): Promise<DownloadResponse> {
    const cached = this.token && now() < this.token.renewAt ? this.token : undefined;
    const { value } = (this.token = cached ?? (await this.signIn(signal)));
    try {
      return await downloadUrl({ url, headers: { authorization: `Bearer ${value}` } }, signal);
    } catch (error) {
      if (!(error instanceof UpstreamError) || error.status !== 401) throw error;
      this.token = undefined;
      if (!cached) throw error;
      return this.download(url, signal);
    }
  }

  private async signIn(signal: AbortSignal) {
    const { body } = await downloadUrl({ url: this.tokenUrl, form: this.form }, signal).catch((error: unknown) => {
      if (!(error instanceof UpstreamError) || ![400, 401].includes(error.status)) throw error;
      throw new RetryAfterError('it refuses OPENSKY_CLIENT_ID and OPENSKY_CLIENT_SECRET', REJECTED_RETRY_S);
    });
    try {
      const token = TOKEN.parse(JSON.parse(String(body)));
      return { value: token.access_token, renewAt: now() + TOKEN_RENEWAL_SHARE * token.expires_in };
    } catch {
      throw new Error('its sign-in gave no token');
    }
  }
}

/** A request costs 1 to 4 credits, by the area of its box in square degrees. */
export function creditCost([west, south, east, north]: Bounds): number {
  const area = (east - west) * (north - south);
  return 1 + [25, 100, 400].filter((limit) => area > limit).length;
}

/** The budget spaces requests so that the day's credits never run out. */
export class CreditBudget {
  constructor(private daily: number) {}

  /** The delay is in seconds. `remaining` is NaN if OpenSky did not say how many credits are left. */
  delayAfter(cost: number, remaining: number): number {
    // Those who feed OpenSky or pay for it have a larger allowance.
    if (remaining + cost > this.daily) this.daily = remaining + cost;
    const reserve = (1 - BURST_SHARE) * this.daily;
    return remaining > reserve ? BURST_INTERVAL_S : (cost * DAY_S) / reserve;
  }
}
