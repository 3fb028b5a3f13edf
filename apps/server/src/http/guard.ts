import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { unescape } from 'node:querystring';
import { HttpError } from '../errors.ts';
import { type AccessOptions, isExposed, isLoopback } from './access.ts';
import type { RequestContext } from './respond.ts';

const PROXY_HEADERS = /^(forwarded|via|x-forwarded-.*|x-real-ip|(cf-connecting|true-client)-ip)$/;
const HINT = 'If that is the address of this server or of its proxy, start the server with --origin and that URL.';
/** Traccar Client drops the query of a server's address that it gets from a link or a QR code. */
const TOKEN_IN_PATH = /^(\/api\/osmand)\/(.*)$/s;

const parse = (url: string) => (URL.canParse(url) ? new URL(url) : undefined);
const hostnameOf = ({ host = '' }: IncomingHttpHeaders) =>
  host.includes('@') ? '' : (parse(`http://${host}`)?.hostname ?? '');

/** The guard authenticates requests and checks their origin. A check that fails throws an HttpError. */
export class Guard {
  readonly #access: AccessOptions;
  readonly #origin: URL | undefined;
  readonly #token: Token | undefined;
  readonly #ingestToken: Token | undefined;
  readonly #operatorToken: Token | undefined;

  constructor(access: AccessOptions) {
    const { origin, token, ingestToken, operatorToken } = access;
    this.#access = access;
    this.#origin = origin ? new URL(origin) : undefined;
    this.#operatorToken = operatorToken ? new Token(operatorToken) : undefined;
    // On an exposed server that is not public and has no token for viewers, only operators may watch.
    this.#token = token ? new Token(token) : isExposed(access) && !access.public ? this.#operatorToken : undefined;
    this.#ingestToken = ingestToken ? new Token(ingestToken) : undefined;
  }

  /** Every request first has its Host checked, and loses the proxy's path prefix if the proxy passed that on. */
  admit(request: IncomingMessage): RequestContext {
    const { url = '/', headers } = request;
    if (!isExposed(this.#access) && !isLoopback(hostnameOf(headers)))
      throw new HttpError(403, `This server answers only to loopback names, and not to "${headers.host}". ${HINT}`);
    const [, path = '', query] = /^([^?]*)(.*)$/s.exec(url) ?? [];
    const base = this.#origin?.pathname.replace(/\/$/, '') ?? '';
    const isUnderBase = `${path}/`.startsWith(`${base}/`);
    const route = isUnderBase ? path.slice(base.length) : path;
    const [, phoneRoute, token] = TOKEN_IN_PATH.exec(route) ?? [];
    return {
      request,
      path: phoneRoute ?? route,
      query: new URLSearchParams(query),
      pathToken: token && unescape(token),
    };
  }

  /** A stranger has shown no token and is not on this machine, and so is told no address, path or error's text. */
  isStranger(context: RequestContext): boolean {
    return !this.#isAuthenticated(context) && (this.#token !== undefined || !this.#isLocal(context));
  }

  /** A viewer or an operator who brings the token in the page's address gets a cookie in exchange. */
  cookieFor(context: RequestContext): string | undefined {
    const token = [this.#operatorToken, this.#token].find((one) => one?.isInQueryOf(context));
    return token?.cookie(this.#origin?.protocol === 'https:');
  }

  checkViewing(context: RequestContext): void {
    this.#checkOrigin(context);
    if (this.#token && !this.#isAuthenticated(context))
      throw new HttpError(401, 'This server needs its token: open the page with ?token=TOKEN, or send it as a Bearer.');
  }

  /** A browser hides why a WebSocket was refused, so a page whose socket would be refused is refused itself. */
  checkPage(context: RequestContext): void {
    const { headers } = context.request;
    const seenAs = String(headers['x-forwarded-host'] ?? headers.host);
    const isUsable = this.#origin || (seenAs === headers.host && this.#isOwnName(hostnameOf(headers)));
    if (!isUsable && headers.accept?.includes('text/html'))
      throw new HttpError(403, `This server does not know itself as "${seenAs}". ${HINT}`);
    this.checkViewing(context);
  }

  /** A page can send a GET without an Origin, so a route that pushes by GET always needs the token. */
  checkPushing(context: RequestContext, { alwaysToken = false } = {}): void {
    this.#checkOwnPage(context, 'push reports');
    if (this.#ingestToken) {
      if (!this.#ingestToken.isPresentedBy(context))
        throw new HttpError(401, 'Pushing needs the token of --ingest-token.');
    } else if (alwaysToken || this.#token || !this.#isLocal(context)) {
      throw new HttpError(403, 'Pushing this way needs a token, and the server was started without --ingest-token.');
    }
  }

  /** A server with `--token` is reached by people who should only watch, even if it listens on loopback. */
  mayEdit(context: RequestContext): boolean {
    return this.#operatorToken ? this.#operatorToken.isHeldBy(context) : !this.#token && this.#isLocal(context);
  }

  checkEditing(context: RequestContext): void {
    this.#checkOwnPage(context, 'edit');
    if (this.mayEdit(context)) return;
    if (!this.#operatorToken)
      throw new HttpError(403, 'Editing here needs a token, and the server was started without --operator-token.');
    throw new HttpError(
      this.#isAuthenticated(context) ? 403 : 401,
      'Editing needs the token of --operator-token: open the page with ?token=TOKEN, or send it as a Bearer.',
    );
  }

  #checkOwnPage(context: RequestContext, action: string): void {
    this.#checkOrigin(context);
    if (/^(cross|same)-site$/.test(String(context.request.headers['sec-fetch-site'])))
      throw new HttpError(403, `A page on another origin may not ${action}.`);
  }

  #isAuthenticated(context: RequestContext): boolean {
    return [this.#token, this.#operatorToken].some((token) => token?.isHeldBy(context));
  }

  #isLocal({ request }: RequestContext): boolean {
    return !isExposed(this.#access) && !Object.keys(request.headers).some((name) => PROXY_HEADERS.test(name));
  }

  #checkOrigin({ request: { headers } }: RequestContext): void {
    const { origin, host } = headers;
    if (origin === undefined || origin === this.#origin?.origin) return;
    const page = parse(origin);
    // A page under the proxy's host name must also have the proxy's scheme and port.
    const isDirect = page?.host === host?.toLowerCase() && page?.host !== this.#origin?.host;
    if (!page || !isDirect || !this.#isOwnName(page.hostname))
      throw new HttpError(403, `A page at "${origin}" may not use this server. ${HINT}`);
  }

  /** Only the server's own names are trusted, since DNS rebinding can point any other name at its address. */
  #isOwnName(name: string): boolean {
    // A page under a rebound name has no cookie, so a valid token is proof enough.
    if (this.#token && !this.#origin) return true;
    const names = [this.#access.host, hostname(), `${hostname()}.local`].map((own) => own.toLowerCase());
    return isLoopback(name) || isIP(name.replace(/^\[|\]$/g, '')) !== 0 || names.includes(name);
  }
}

/** The cookie lasts as long as browsers allow, since a wall display signs in only once. */
const COOKIE_SECONDS = 400 * 86_400;

const digest = (text: string) => createHash('sha256').update(text).digest();
/** Secrets are compared by their hashes, which takes constant time whatever their lengths. */
const safeEqual = (a: string, b: string) => timingSafeEqual(digest(a), digest(b));

/** A caller presents a token as a Bearer header, in the query or the path, or by the cookie that is derived from it. */
class Token {
  readonly #secret: string;
  readonly #cookieName: string;
  readonly #cookieValue: string;

  constructor(secret: string) {
    const derive = (purpose: string) => createHmac('sha256', secret).update(purpose).digest('hex');
    this.#secret = secret;
    // Browsers share cookies among a host's ports, so each token has its own cookie name, and the value hides it.
    this.#cookieName = `datablock-${derive('name').slice(0, 8)}`;
    this.#cookieValue = derive('cookie');
  }

  isHeldBy(context: RequestContext): boolean {
    return this.#isInCookieOf(context) || this.isPresentedBy(context);
  }

  isPresentedBy(context: RequestContext): boolean {
    const [, bearer] = /^Bearer +(.+)$/i.exec(context.request.headers.authorization ?? '') ?? [];
    // Node reads a header's bytes as Latin-1.
    if (bearer && safeEqual(Buffer.from(bearer, 'latin1').toString(), this.#secret)) return true;
    const { pathToken = '' } = context;
    return this.isInQueryOf(context) || safeEqual(pathToken, this.#secret) || safeEqual(pathToken, `${this.#secret}/`);
  }

  isInQueryOf({ query }: RequestContext): boolean {
    // A token in base64 is often pasted as it is, and its plus signs then read as spaces.
    return safeEqual((query.get('token') ?? '').replaceAll(' ', '+'), this.#secret.replaceAll(' ', '+'));
  }

  #isInCookieOf({ request }: RequestContext): boolean {
    const cookies = request.headers.cookie?.split(';') ?? [];
    return cookies.some((cookie) => safeEqual(cookie.trim(), `${this.#cookieName}=${this.#cookieValue}`));
  }

  /** The cookie has no Path, so a browser limits it to the page's folder, wherever a proxy has put that. */
  cookie(secure: boolean): string {
    const attributes = `Max-Age=${COOKIE_SECONDS}; HttpOnly; SameSite=Lax${secure ? '; Secure' : ''}`;
    return `${this.#cookieName}=${this.#cookieValue}; ${attributes}`;
  }
}
