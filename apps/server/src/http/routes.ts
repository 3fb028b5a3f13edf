import type { OwnFieldSpecs, Report } from '@datablock/core';
import { InputError, OsmAndReader, parsePushBody, type Steps } from '@datablock/feeds';
import type { SessionContext } from '@datablock/session';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { unescape } from 'node:querystring';
import { NEVER, type Observable } from 'rxjs';
import { HttpError, messageOf } from '../errors.ts';
import type { ServerEvent } from '../events.ts';
import { log } from '../log.ts';
import { scrape } from '../metrics.ts';
import { runSteps } from '../steps.ts';
import { eventStream } from './event-stream.ts';
import type { Guard } from './guard.ts';
import { type PageData, sendPageData } from './page-data.ts';
import { readBody, redirect, type RequestContext, sendError, sendJson, sendText } from './respond.ts';
import { securityHeaders } from './security-headers.ts';
import { serveStaticFiles } from './static-files.ts';
import { sendTargets } from './targets.ts';

/** A server of live traffic tells the routes whether it is ready, and takes pushed reports and edits from them. */
export interface PushHandler {
  isReady(): boolean;
  /** Without `push`, pushed reports are refused. */
  push?: (reports: Report[]) => Promise<void>;
  edit(id: string, body: string): Promise<void>;
  readonly ownFields: OwnFieldSpecs | undefined;
}

const TARGET_PATH = '/api/targets/';

interface Route {
  /** A route that allows GET also answers HEAD. */
  methods: string[];
  check(context: RequestContext): void;
  handle(context: RequestContext, response: ServerResponse): void | Promise<void>;
}

/** The fields are listed one by one, so that a field added to the wire does not become part of /healthz. */
const healthOf = (session: SessionContext) => ({
  sources: (session.live?.sources ?? []).map(({ name, state, problem, lastHeard }) => ({
    name,
    state,
    problem,
    lastHeard: lastHeard && new Date(lastHeard * 1000).toISOString(),
  })),
  notices: session.notices?.() ?? [],
});

function routesOf(
  session: SessionContext,
  guard: Guard,
  events$: Observable<ServerEvent>,
  ingest: PushHandler | undefined,
  pageData: PageData,
): (path: string) => Route {
  const checkViewing = (context: RequestContext) => guard.checkViewing(context);
  const viewing = (handle: Route['handle']): Route => ({ methods: ['GET'], check: checkViewing, handle });

  async function push(context: RequestContext, read: (body: string) => Steps<Report[]>): Promise<number> {
    if (!ingest?.push) throw new HttpError(404, 'This server takes no reports: start it with push: among its sources.');
    const reports = await runSteps(read(await readBody(context.request)));
    await ingest.push(reports);
    return reports.length;
  }

  const phones = new OsmAndReader((id) => session.live?.traffic.track(id)?.identity.emergency === 'distress');
  const page = serveStaticFiles();
  const files = viewing(async (context, response) => {
    if (!(await sendPageData(pageData, context, response, guard.isStranger(context))))
      page(Object.assign(context.request, { url: context.path }), response);
  });
  const sendEvents = eventStream(events$);
  const routes = new Map<string, Route>(
    Object.entries({
      // The proxy's path is redirected to end in a slash, or the page's relative URLs would miss.
      '': {
        methods: ['GET'],
        check: () => undefined,
        handle: ({ request, query }, response) =>
          redirect(response, `./${request.url?.split('?')[0].split('/').at(-1)}/`, query),
      },
      '/': {
        methods: ['GET'],
        check: (context) => guard.checkPage(context),
        handle(context, response) {
          if (!context.query.has('token')) return files.handle(context, response);
          const cookie = guard.cookieFor(context);
          if (cookie) response.setHeader('Set-Cookie', cookie);
          context.query.delete('token');
          redirect(response, './', context.query);
        },
      },
      '/healthz': {
        methods: ['GET'],
        check: () => undefined,
        handle(context, response) {
          const ready = ingest?.isReady() ?? true;
          sendJson(response, { ready, ...(!guard.isStranger(context) && healthOf(session)) }, ready ? 200 : 503);
        },
      },
      '/metrics': viewing(async (context, response) => {
        const { type, text } = await scrape(session, guard.isStranger(context));
        sendText(response, type, text);
      }),
      '/api/targets': viewing((_, response) => sendTargets(response, session.live?.traffic.tracks() ?? [])),
      '/api/targets/ID': {
        methods: ['PATCH'],
        check: (context) => guard.checkEditing(context),
        async handle({ request, path }, response) {
          if (!ingest) throw new HttpError(409, 'This server only replays, and the past cannot be edited.');
          await ingest.edit(unescape(path.slice(TARGET_PATH.length)), await readBody(request));
          response.writeHead(204).end();
        },
      },
      '/api/events': viewing((_, response) => sendEvents(response)),
      '/api/reports': {
        methods: ['POST'],
        check: (context) => guard.checkPushing(context),
        handle: async (context, response) =>
          sendJson(response, {
            accepted: await push(context, (body) => parsePushBody(body, session.now(), ingest?.ownFields)),
          }),
      },
      '/api/osmand': {
        methods: ['GET', 'POST'],
        check: (context) => guard.checkPushing(context, { alwaysToken: true }),
        async handle(context, response) {
          await push(context, (body) => phones.read({ query: context.query, body }, session.now(), ingest?.ownFields));
          // A phone tracker would take a response body for a command.
          sendText(response, 'text/plain', '');
        },
      },
      '/ws': viewing(() => {
        throw new HttpError(426, 'This is a WebSocket. Does a proxy drop the Upgrade header?');
      }),
    } satisfies Record<string, Route>),
  );
  return (path) => routes.get(path.startsWith(TARGET_PATH) ? `${TARGET_PATH}ID` : path) ?? files;
}

export async function createRouter(
  session: SessionContext,
  guard: Guard,
  events$: Observable<ServerEvent> = NEVER,
  ingest?: PushHandler,
  pageData: PageData = {},
) {
  const routeTo = routesOf(session, guard, events$, ingest, pageData);
  const headers = await securityHeaders(session.mapStyle);

  async function handle(request: IncomingMessage, response: ServerResponse) {
    response.setHeaders(headers);
    const context = guard.admit(request);
    const route = routeTo(context.path);
    route.check(context);
    const { method = 'GET' } = request;
    if (route.methods.includes(method === 'HEAD' ? 'GET' : method)) return route.handle(context, response);
    response.setHeader('Allow', route.methods.join(', '));
    throw new HttpError(405, `${method} is not allowed here`);
  }

  return (request: IncomingMessage, response: ServerResponse) =>
    void handle(request, response).catch((error: unknown) => {
      const refusal = toHttpError(error);
      // The rest of the body is discarded, so that a sender who is still writing can read the error.
      request.resume();
      if (response.headersSent) response.destroy();
      else sendError(response, refusal);
    });
}

export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) return new HttpError(400, error.message);
  log.error({ err: error }, `a request could not be answered: ${messageOf(error)}`);
  return new HttpError(500, 'The server failed');
}
