import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { unescape } from 'node:querystring';
import { monotonicNow } from '../clock.ts';
import { HttpError } from '../errors.ts';
import { log } from '../log.ts';
import { type AccessOptions, isExposed, isLoopback } from './access.ts';
import type { RequestContext } from './respond.ts';
import { cookiesIn, type Credential, GuessLimiter, SAFE_TOKEN_LENGTH, Token } from './tokens.ts';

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
  readonly #tokens: Token[];
  /** Forged cookies are counted apart, so that guesses at a token never lock out a browser that is signed in. */
  readonly #guesses = { tokens: new GuessLimiter(), cookies: new GuessLimiter() };

  constructor(access: AccessOptions) {
    const { origin, token, ingestToken, operatorToken } = access;
    this.#access = access;
    this.#origin = origin ? new URL(origin) : undefined;
    this.#operatorToken = operatorToken ? new Token(operatorToken) : undefined;
    // On an exposed server that is not public and has no token for viewers, only operators may watch.
    this.#token = token ? new Token(token) : isExposed(access) && !access.public ? this.#operatorToken : undefined;
    this.#ingestToken = ingestToken ? new Token(ingestToken) : undefined;
    this.#tokens = [this.#token, this.#operatorToken, this.#ingestToken].filter((one) => one !== undefined);
    for (const [flag, secret] of Object.entries({
      token,
      'ingest-token': ingestToken,
      'operator-token': operatorToken,
    }))
      if (secret && secret.length < SAFE_TOKEN_LENGTH)
        log.warn(`--${flag} is short enough to be guessed: use at least ${SAFE_TOKEN_LENGTH} random characters`);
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
    const parameters = new URLSearchParams(query);
    // Node reads a header's bytes as Latin-1.
    const bearer = Buffer.from(/^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ?? '', 'latin1').toString();
    const presented: Credential[] = [
      { place: 'bearer', text: bearer },
      { place: 'query', text: parameters.get('token') ?? '' },
      { place: 'path', text: token ? unescape(token) : '' },
    ];
    const credentials = this.#screen(
      request,
      presented.filter(({ text }) => text),
    );
    return { request, path: phoneRoute ?? route, query: parameters, ...credentials };
  }

  /** A stranger has shown no token and is not on this machine, and so is told no address, path or error's text. */
  isStranger(context: RequestContext): boolean {
    return !this.#isAuthenticated(context) && (this.#token !== undefined || !this.#isLocal(context));
  }

  /** A viewer or an operator who brings the token in the page's address gets a cookie in exchange. */
  cookieFor(context: RequestContext): string | undefined {
    const token = [this.#operatorToken, this.#token].find((one) => holds(context, one, (place) => place === 'query'));
    if (!this.#isAuthenticated(context)) checkGuesses(context);
    return token?.cookie(this.#origin?.protocol === 'https:');
  }

  checkViewing(context: RequestContext): void {
    this.#checkOrigin(context);
    if (!this.#token || this.#isAuthenticated(context)) return;
    checkGuesses(context);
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
      if (holds(context, this.#ingestToken, (place) => place !== 'cookie')) return;
      checkGuesses(context);
      throw new HttpError(401, 'Pushing needs the token of --ingest-token.');
    }
    if (alwaysToken || this.#token || !this.#isLocal(context))
      throw new HttpError(403, 'Pushing this way needs a token, and the server was started without --ingest-token.');
  }

  /** A server with `--token` is reached by people who should only watch, even if it listens on loopback. */
  mayEdit(context: RequestContext): boolean {
    return this.#operatorToken ? holds(context, this.#operatorToken) : !this.#token && this.#isLocal(context);
  }

  checkEditing(context: RequestContext): void {
    this.#checkOwnPage(context, 'edit');
    if (this.mayEdit(context)) return;
    if (!this.#operatorToken)
      throw new HttpError(403, 'Editing here needs a token, and the server was started without --operator-token.');
    checkGuesses(context);
    throw new HttpError(
      this.#isAuthenticated(context) ? 403 : 401,
      'Editing needs the token of --operator-token: open the page with ?token=TOKEN, or send it as a Bearer.',
    );
  }

  /** Counts a request's wrong guesses. Past the limit not even a right one is looked at, since the answer would tell. */
  #screen(request: IncomingMessage, presented: Credential[]): Pick<RequestContext, 'credentials' | 'retryAfter'> {
    const [address, now] = [this.addressOf(request), monotonicNow()];
    const screened = { credentials: [] as Credential[], retryAfter: 0 };
    const screen = (given: Credential[], limiter?: GuessLimiter) => {
      if (given.length === 0 || this.#tokens.length === 0) return;
      const wait = limiter?.waitOf(address, now);
      if (wait) return void (screened.retryAfter = Math.max(screened.retryAfter, Math.ceil(wait)));
      const wrong = given.filter((credential) => !this.#tokens.some((token) => token.matches(credential)));
      if (wrong.length > 0) limiter?.charge(address, JSON.stringify(wrong), now);
      screened.credentials.push(...given.filter((credential) => !wrong.includes(credential)));
    };
    screen(presented, this.#guesses.tokens);
    // Anyone can derive a cookie from a guess. That is a danger only to a short token, so no other's cookie is refused.
    const isGuessable = this.#token?.isShort === true || this.#operatorToken?.isShort;
    screen(cookiesIn(request.headers.cookie), isGuessable ? this.#guesses.cookies : undefined);
    return screened;
  }

  /** Behind a proxy, the caller's address is the one that the proxy has added last. Any before it may be made up. */
  addressOf({ headers, socket }: IncomingMessage): string {
    const forwarded = this.#origin && headers['x-forwarded-for'];
    return forwarded ? String(forwarded).replace(/^.*,/s, '').trim() : (socket.remoteAddress ?? '');
  }

  #checkOwnPage(context: RequestContext, action: string): void {
    this.#checkOrigin(context);
    if (/^(cross|same)-site$/.test(String(context.request.headers['sec-fetch-site'])))
      throw new HttpError(403, `A page on another origin may not ${action}.`);
  }

  #isAuthenticated(context: RequestContext): boolean {
    return [this.#token, this.#operatorToken].some((token) => holds(context, token));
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

const holds = ({ credentials }: RequestContext, token: Token | undefined, counts?: (place: string) => boolean) =>
  credentials.some((credential) => counts?.(credential.place) !== false && token?.matches(credential));

function checkGuesses({ retryAfter }: RequestContext): void {
  if (retryAfter > 0)
    throw new HttpError(429, `Too many wrong tokens came from this address: try again in ${retryAfter} s.`, retryAfter);
}
