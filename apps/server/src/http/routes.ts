import type { SourceStatus } from '@datablock/proto';
import { redactSourceName } from '@datablock/session';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { unescape } from 'node:querystring';
import { HttpError, messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { mainMetrics, METRICS_TYPE } from '../metrics.ts';
import type { Health } from '../traffic/api.ts';
import type { TrafficClient } from '../traffic/thread.ts';
import type { WorkerPool } from '../workers/pool.ts';
import { eventStream } from './event-stream.ts';
import type { Guard } from './guard.ts';
import { sendPageData } from './page-data.ts';
import { redirect, type RequestContext, sendError, sendJson, sendText, withBody } from './respond.ts';
import { securityHeaders } from './security-headers.ts';
import { serveStaticFiles } from './static-files.ts';
import { targetStream } from './targets.ts';

/** The routes and sockets only pass bytes to and from these threads. */
export interface Backend {
  traffic: TrafficClient;
  pool: WorkerPool;
  /** The page loads its street map from `mapStyle`, at which this server may itself serve `mapFile`. */
  mapStyle?: string;
  mapFile?: string;
}

const TARGET_PATH = '/api/targets/';

interface Route {
  /** A route that allows GET also answers HEAD. */
  methods: string[];
  check(context: RequestContext): void;
  handle(context: RequestContext, response: ServerResponse): void | Promise<void>;
}

/** The fields are listed one by one, so that a field added to the wire does not become part of /healthz. */
const healthOf = ({ sources, notices }: Health, { loadShedder }: WorkerPool) => ({
  sources: sources.map(({ name, state, problem, lastHeard }) => ({
    name,
    state,
    problem,
    lastHeard: lastHeard && new Date(lastHeard * 1000).toISOString(),
  })),
  notices: notices.concat(loadShedder.notice ?? []),
});

/** Numbers the sources in the `source` labels of Prometheus's text format. */
function redactMetrics(text: string, sources: SourceStatus[]): string {
  const unescaped = (value: string) => value.replace(/\\(.)/g, (_, code: string) => (code === 'n' ? '\n' : code));
  return text.replace(/(?<=[{,]source=")(?:[^"\\]|\\.)*/g, (value) => redactSourceName(unescaped(value), sources));
}

function routesOf(backend: Backend, guard: Guard): (path: string) => Route {
  const { traffic, pool } = backend;
  const { api, facts } = traffic;
  const checkViewing = (context: RequestContext) => guard.checkViewing(context);
  const viewing = (handle: Route['handle']): Route => ({ methods: ['GET'], check: checkViewing, handle });

  function push({ request }: RequestContext, phone?: { query: string }): Promise<number> {
    if (!facts.takesPushes)
      throw new HttpError(404, 'This server takes no reports: start it with push: among its sources.');
    return withBody(request, (body) => api.push(body, phone));
  }

  const page = serveStaticFiles();
  const files = viewing(async (context, response) => {
    if (!(await sendPageData(backend, context, response, guard.isStranger(context))))
      page(Object.assign(context.request, { url: context.path }), response);
  });
  const [sendEvents, sendTargets] = [eventStream(traffic.events$), targetStream(traffic)];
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
        async handle(context, response) {
          const health = await api.health();
          const details = !guard.isStranger(context) && healthOf(health, pool);
          sendJson(response, { ready: health.ready, ...details }, health.ready ? 200 : 503);
        },
      },
      '/metrics': viewing(async (context, response) => {
        const text = (await Promise.all([api.metrics(), mainMetrics()])).join('\n');
        sendText(
          response,
          METRICS_TYPE,
          guard.isStranger(context) ? redactMetrics(text, (await api.health()).sources) : text,
        );
      }),
      '/api/targets': viewing((_, response) => sendTargets(response)),
      '/api/targets/ID': {
        methods: ['PATCH'],
        check: (context) => guard.checkEditing(context),
        async handle({ request, path }, response) {
          await withBody(request, (body) => api.edit(unescape(path.slice(TARGET_PATH.length)), body));
          response.writeHead(204).end();
        },
      },
      '/api/events': viewing((_, response) => sendEvents(response)),
      '/api/reports': {
        methods: ['POST'],
        check: (context) => guard.checkPushing(context),
        handle: async (context, response) => sendJson(response, { accepted: await push(context) }),
      },
      '/api/osmand': {
        methods: ['GET', 'POST'],
        check: (context) => guard.checkPushing(context, { alwaysToken: true }),
        async handle(context, response) {
          await push(context, { query: context.query.toString() });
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

export async function createRouter(backend: Backend, guard: Guard) {
  const routeTo = routesOf(backend, guard);
  const headers = await securityHeaders(backend.mapStyle);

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
  log.error({ err: error }, `a request could not be answered: ${messageOf(error)}`);
  return new HttpError(500, 'The server failed');
}
