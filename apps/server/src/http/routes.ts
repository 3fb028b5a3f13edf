import type { Report } from '@datablock/core';
import { InputError, readOsmAnd, readPushed } from '@datablock/feeds';
import type { SessionContext } from '@datablock/session';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { HttpError, messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { scrape } from '../metrics.ts';
import { readBody } from './body.ts';
import type { Guard } from './guard.ts';
import { redirect, type RequestContext, sendError, sendJson, sendText } from './respond.ts';
import { securityHeaders } from './security-headers.ts';
import { serveStaticFiles } from './static-files.ts';
import { sendTargets } from './targets.ts';

/** What a server of live traffic adds to the routes. */
export interface PushHandler {
  isReady(): boolean;
  /** Left out, pushed reports are refused. */
  push?: (reports: Report[]) => Promise<void>;
}

interface Route {
  /** GET also answers HEAD. */
  methods: string[];
  check(call: RequestContext): void;
  answer(call: RequestContext, response: ServerResponse): void | Promise<void>;
}

/** Field by field, so that what the wire adds for the page does not become part of this route. */
const healthOf = (stage: SessionContext) => ({
  sources: (stage.live?.sources ?? []).map(({ name, state, problem, lastHeard }) => ({
    name,
    state,
    problem,
    lastHeard: lastHeard && new Date(lastHeard * 1000).toISOString(),
  })),
  notices: stage.notices?.() ?? [],
});

function routesOf(stage: SessionContext, guard: Guard, intake: PushHandler | undefined): (path: string) => Route {
  const viewing = (answer: Route['answer']): Route => ({
    methods: ['GET'],
    check: (call) => guard.checkViewing(call),
    answer,
  });

  async function push(call: RequestContext, read: (body: string) => Report[]): Promise<number> {
    if (!intake?.push) throw new HttpError(404, 'This server takes no reports: start it with push: among its sources.');
    const reports = read(await readBody(call.request));
    await intake.push(reports);
    return reports.length;
  }

  const page = serveStaticFiles();
  const files = viewing(({ request, path }, response) => page(Object.assign(request, { url: path }), response));
  const routes = new Map<string, Route>(
    Object.entries({
      // The proxy's path without its slash, under which the page's relative addresses would miss.
      '': {
        methods: ['GET'],
        check: () => undefined,
        answer: ({ request, query }, response) =>
          redirect(response, `./${request.url?.split('?')[0].split('/').at(-1)}/`, query),
      },
      '/': {
        methods: ['GET'],
        check: (call) => guard.checkPage(call),
        answer(call, response) {
          if (!call.query.has('token')) return files.answer(call, response);
          const cookie = guard.cookieFor(call);
          if (cookie) response.setHeader('Set-Cookie', cookie);
          call.query.delete('token');
          redirect(response, './', call.query);
        },
      },
      '/healthz': {
        methods: ['GET'],
        check: () => undefined,
        answer(call, response) {
          const ready = intake?.isReady() ?? true;
          sendJson(response, { ready, ...(!guard.isStranger(call) && healthOf(stage)) }, ready ? 200 : 503);
        },
      },
      '/metrics': viewing(async (_, response) => {
        const { type, text } = await scrape(stage);
        sendText(response, type, text);
      }),
      '/api/targets': viewing((_, response) => sendTargets(response, stage.live?.traffic.tracks() ?? [])),
      '/api/reports': {
        methods: ['POST'],
        check: (call) => guard.checkPushing(call),
        answer: async (call, response) =>
          sendJson(response, { accepted: await push(call, (body) => readPushed(body, stage.now())) }),
      },
      '/api/osmand': {
        methods: ['GET', 'POST'],
        check: (call) => guard.checkPushing(call, { alwaysToken: true }),
        async answer(call, response) {
          await push(call, (body) => readOsmAnd({ query: call.query, body }, stage.now()));
          // A tracker would take a body for a command.
          sendText(response, 'text/plain', '');
        },
      },
      '/ws': viewing(() => {
        throw new HttpError(426, 'This is a WebSocket. Does a proxy drop the Upgrade header?');
      }),
    } satisfies Record<string, Route>),
  );
  return (path) => routes.get(path) ?? files;
}

export async function createRouter(
  stage: SessionContext,
  guard: Guard,
  intake?: PushHandler,
): Promise<RequestListener> {
  const routeTo = routesOf(stage, guard, intake);
  const headers = await securityHeaders(stage.mapStyle);

  async function answer(request: IncomingMessage, response: ServerResponse) {
    response.setHeaders(headers);
    const call = guard.admit(request);
    const route = routeTo(call.path);
    route.check(call);
    const { method = 'GET' } = request;
    if (route.methods.includes(method === 'HEAD' ? 'GET' : method)) return route.answer(call, response);
    response.setHeader('Allow', route.methods.join(', '));
    throw new HttpError(405, `${method} is not allowed here`);
  }

  return (request, response) =>
    void answer(request, response).catch((error: unknown) => {
      const { status, message } = toHttpError(error);
      // What is left of a body is thrown away, so that a sender who is still writing gets to read the answer.
      request.resume();
      if (response.headersSent) response.destroy();
      else sendError(response, status, message);
    });
}

export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) return new HttpError(400, error.message);
  log.error({ err: error }, `a request could not be answered: ${messageOf(error)}`);
  return new HttpError(500, 'The server failed');
}
