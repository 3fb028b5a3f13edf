import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { SERVER_LIMITS } from '../limits.ts';

/** A random token of this many characters cannot be guessed at any rate. */
export const SAFE_TOKEN_LENGTH = 16;
/** The cookie lasts as long as browsers allow, since a wall display signs in only once. */
const COOKIE_SECONDS = 400 * 86_400;
/** A browser also sends the cookies of earlier tokens and of other ports, the newest last. Only this many are read. */
const MAX_COOKIES = 16;
/** Callers are hashed into this many buckets, which bounds both the memory and the guesses of all callers together. */
const BUCKETS = 1024;
/** A bucket remembers this many wrong guesses. Making one of them again is free, since it tells the caller nothing. */
const REMEMBERED_GUESSES = 8;

const digest = (text: string) => createHash('sha256').update(text).digest();
/** Secrets are compared by their hashes, which takes constant time whatever their lengths. */
const safeEqual = (a: string, b: string) => timingSafeEqual(digest(a), digest(b));

/** A caller presents a token as a Bearer header, in the query or the path, or by the cookie that is derived from it. */
export class Token {
  readonly isShort: boolean;
  readonly #secret: string;
  readonly #cookie: string;

  constructor(secret: string) {
    const derive = (purpose: string) => createHmac('sha256', secret).update(purpose).digest('hex');
    this.isShort = secret.length < SAFE_TOKEN_LENGTH;
    this.#secret = secret;
    // Browsers share cookies among a host's ports, so each token has its own cookie name, and the value hides it.
    this.#cookie = `datablock-${derive('name').slice(0, 8)}=${derive('cookie')}`;
  }

  matches({ place, text }: Credential): boolean {
    if (place === 'cookie') return safeEqual(text, this.#cookie);
    // A token in base64 is often pasted as it is, and its plus signs then read as spaces.
    if (place === 'query') return safeEqual(text.replaceAll(' ', '+'), this.#secret.replaceAll(' ', '+'));
    return safeEqual(text, this.#secret) || (place === 'path' && safeEqual(text, `${this.#secret}/`));
  }

  /** The cookie has no Path, so a browser limits it to the page's folder, wherever a proxy has put that. */
  cookie(secure: boolean): string {
    return `${this.#cookie}; Max-Age=${COOKIE_SECONDS}; HttpOnly; SameSite=Lax${secure ? '; Secure' : ''}`;
  }
}

export interface Credential {
  place: 'bearer' | 'query' | 'path' | 'cookie';
  text: string;
}

export const cookiesIn = (header = ''): Credential[] =>
  (header.match(/(?<=^|;)\s*datablock-\w{8}=\w{64}/g) ?? [])
    .slice(-MAX_COOKIES)
    .map((cookie) => ({ place: 'cookie', text: cookie.trim() }));

/** Limits each caller's wrong guesses by a token bucket. Times are seconds on a monotonic clock. */
export class GuessLimiter {
  /** The salt keeps a guesser from choosing whose bucket to share. */
  readonly #salt = randomBytes(16).toString('hex');
  readonly #buckets = new Map<number, { fullAt: number; guesses: string[] }>();

  get size(): number {
    return this.#buckets.size;
  }

  /** Returns the seconds until the caller may guess again, or 0. */
  waitOf(address: string, now: number): number {
    const { guessBurst, guessSeconds } = SERVER_LIMITS;
    const { fullAt = -Infinity } = this.#buckets.get(this.#keyOf(address)) ?? {};
    return Math.max(fullAt - (guessBurst - 1) * guessSeconds - now, 0);
  }

  charge(address: string, guess: string, now: number): void {
    const [key, hash] = [this.#keyOf(address), digest(guess).toString('base64')];
    const { fullAt = now, guesses = [] } = this.#buckets.get(key) ?? {};
    if (guesses.includes(hash)) return;
    this.#buckets.set(key, {
      fullAt: Math.max(fullAt, now) + SERVER_LIMITS.guessSeconds,
      guesses: [...guesses, hash].slice(-REMEMBERED_GUESSES),
    });
  }

  #keyOf(address: string): number {
    return digest(this.#salt + networkOf(address)).readUInt32BE() % BUCKETS;
  }
}

/** One subscriber has a whole /64 of IPv6 addresses. Some proxies add the caller's port, which is dropped. */
function networkOf(address: string): string {
  const ipv4 = /(\d+\.\d+\.\d+\.\d+)(:\d+)?$/.exec(address.slice(-32))?.[1];
  const ipv6 = address.replace(/^\[|\].*$/g, '');
  if (ipv4 ?? !isIPv6(ipv6)) return ipv4 ?? address;
  const [head, tail = []] = ipv6.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return String(groups.slice(0, 4).map((group) => parseInt(group, 16)));
}
