import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { HttpError } from '../errors.ts';
import { type AccessOptions, isExposed, isLoopback } from './access.ts';
import type { RequestContext } from './respond.ts';
import { Token } from './token.ts';

const FORWARDING = /^(forwarded|via|x-forwarded-.*|x-real-ip|(cf-connecting|true-client)-ip)$/;
const ADVICE = 'If that is the address of this server or of its proxy, start the server with --origin and that URL.';

const parse = (url: string) => (URL.canParse(url) ? new URL(url) : undefined);
const nameOf = ({ host = '' }: IncomingHttpHeaders) =>
  host.includes('@') ? '' : (parse(`http://${host}`)?.hostname ?? '');

/** Decides who may do what. Each check throws a Refusal. */
export class Guard {
  readonly #access: AccessOptions;
  readonly #origin: URL | undefined;
  readonly #token: Token | undefined;
  readonly #ingestToken: Token | undefined;

  constructor(access: AccessOptions) {
    const { origin, token, ingestToken } = access;
    this.#access = access;
    this.#origin = origin ? new URL(origin) : undefined;
    this.#token = token ? new Token(token) : undefined;
    this.#ingestToken = ingestToken ? new Token(ingestToken) : undefined;
  }

  /** The first check of every request. A proxy may pass its own path on, or strip it. */
  admit(request: IncomingMessage): RequestContext {
    const { url = '/', headers } = request;
    if (!isExposed(this.#access) && !isLoopback(nameOf(headers)))
      throw new HttpError(403, `This server answers only to loopback names, and not to "${headers.host}". ${ADVICE}`);
    const [, path = '', query] = /^([^?]*)(.*)$/s.exec(url) ?? [];
    const base = this.#origin?.pathname.replace(/\/$/, '') ?? '';
    const isUnderBase = `${path}/`.startsWith(`${base}/`);
    return { request, path: isUnderBase ? path.slice(base.length) : path, query: new URLSearchParams(query) };
  }

  /** A stranger learns only whether the server is ready. */
  isStranger(call: RequestContext): boolean {
    return this.#token ? !this.#isSignedIn(call) : !this.#isLocal(call);
  }

  /** The cookie for a viewer who brings the token in the page's address. */
  cookieFor(call: RequestContext): string | undefined {
    return this.#token?.isInQueryOf(call) ? this.#token.cookie(this.#origin?.protocol === 'https:') : undefined;
  }

  checkViewing(call: RequestContext): void {
    this.#checkOrigin(call);
    if (this.#token && !this.#isSignedIn(call))
      throw new HttpError(401, 'This server needs its token: open the page with ?token=TOKEN, or send it as a Bearer.');
  }

  /** A page whose socket is refused cannot learn why, so one that is bound to be is refused itself. */
  checkPage(call: RequestContext): void {
    const { headers } = call.request;
    const seenAs = String(headers['x-forwarded-host'] ?? headers.host);
    const isUsable = this.#origin || (seenAs === headers.host && this.#isOwnName(nameOf(headers)));
    if (!isUsable && headers.accept?.includes('text/html'))
      throw new HttpError(403, `This server does not know itself as "${seenAs}". ${ADVICE}`);
    this.checkViewing(call);
  }

  /** A page can send a GET without an Origin, so a route that pushes by GET always needs the token. */
  checkPushing(call: RequestContext, { alwaysToken = false } = {}): void {
    this.#checkOrigin(call);
    if (/^(cross|same)-site$/.test(String(call.request.headers['sec-fetch-site'])))
      throw new HttpError(403, 'A page on another origin may not push reports.');
    if (this.#ingestToken) {
      if (!this.#ingestToken.isShownBy(call)) throw new HttpError(401, 'Pushing needs the token of --ingest-token.');
    } else if (alwaysToken || this.#token || !this.#isLocal(call)) {
      throw new HttpError(403, 'Pushing this way needs a token, and the server was started without --ingest-token.');
    }
  }

  #isSignedIn(call: RequestContext): boolean {
    return this.#token !== undefined && (this.#token.isInCookieOf(call) || this.#token.isShownBy(call));
  }

  #isLocal({ request }: RequestContext): boolean {
    return !isExposed(this.#access) && !Object.keys(request.headers).some((name) => FORWARDING.test(name));
  }

  #checkOrigin({ request: { headers } }: RequestContext): void {
    const { origin, host } = headers;
    if (origin === undefined || origin === this.#origin?.origin) return;
    const page = parse(origin);
    // Under the proxy's own name only its own scheme and port will do.
    const isDirect = page?.host === host?.toLowerCase() && page?.host !== this.#origin?.host;
    if (!page || !isDirect || !this.#isOwnName(page.hostname))
      throw new HttpError(403, `A page at "${origin}" may not use this server. ${ADVICE}`);
  }

  /** Whether a page under this name is surely ours, and not a stranger's whose name has been rebound to our address. */
  #isOwnName(name: string): boolean {
    // A rebound page has no cookie, so a token is proof enough.
    if (this.#token && !this.#origin) return true;
    const names = [this.#access.host, hostname(), `${hostname()}.local`].map((own) => own.toLowerCase());
    return isLoopback(name) || isIP(name.replace(/^\[|\]$/g, '')) !== 0 || names.includes(name);
  }
}
