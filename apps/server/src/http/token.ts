import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import type { RequestContext } from './respond.ts';

/** As long as browsers allow, since a wall display is opened once. */
const COOKIE_SECONDS = 400 * 86_400;

const digest = (text: string) => createHash('sha256').update(text).digest();
/** In constant time, whatever the lengths. */
const isSame = (a: string, b: string) => timingSafeEqual(digest(a), digest(b));

/** A secret that callers show. */
export class Token {
  readonly #secret: string;
  readonly #cookieName: string;
  readonly #cookieValue: string;

  constructor(secret: string) {
    const derive = (purpose: string) => createHmac('sha256', secret).update(purpose).digest('hex');
    this.#secret = secret;
    // Browsers share cookies between the ports of a host, so each token has a name of its own, and is not the value.
    this.#cookieName = `datablock-${derive('name').slice(0, 8)}`;
    this.#cookieValue = derive('cookie');
  }

  isShownBy(call: RequestContext): boolean {
    const [, bearer] = /^Bearer +(.+)$/i.exec(call.request.headers.authorization ?? '') ?? [];
    // Node reads a header's bytes as Latin-1.
    return (!!bearer && isSame(Buffer.from(bearer, 'latin1').toString(), this.#secret)) || this.isInQueryOf(call);
  }

  isInQueryOf({ query }: RequestContext): boolean {
    // A token in base64 is often pasted as it is, and its plus signs then read as spaces.
    return isSame((query.get('token') ?? '').replaceAll(' ', '+'), this.#secret.replaceAll(' ', '+'));
  }

  isInCookieOf({ request }: RequestContext): boolean {
    const cookies = request.headers.cookie?.split(';') ?? [];
    return cookies.some((cookie) => isSame(cookie.trim(), `${this.#cookieName}=${this.#cookieValue}`));
  }

  /** With no Path, a browser keeps it to the folder of the page, wherever a proxy has put that. */
  cookie(secure: boolean): string {
    const attributes = `Max-Age=${COOKIE_SECONDS}; HttpOnly; SameSite=Lax${secure ? '; Secure' : ''}`;
    return `${this.#cookieName}=${this.#cookieValue}; ${attributes}`;
  }
}
