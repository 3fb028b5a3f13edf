import type { Stage } from '@datablock/viewer';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { messageOf } from '../errors.ts';
import { createPage } from './page.ts';
import { refuse, sendJson } from './respond.ts';
import { toFeatureCollection } from './targets.ts';

type Handler = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;
/** A handler for each method. GET also answers HEAD. */
type Route = Partial<Record<string, Handler>>;

export function createRouter({ live }: Stage, warn: (text: string) => void): RequestListener {
  const page: Route = { GET: createPage() };
  const routes: Partial<Record<string, Route>> = {
    '/healthz': { GET: (_, response) => sendJson(response, { ready: true, sources: live?.sources ?? [] }) },
    '/api/targets': {
      GET: (_, response) =>
        sendJson(response, toFeatureCollection(live?.traffic.tracks() ?? []), 'application/geo+json'),
    },
    '/ws': {
      GET: (_, response) => refuse(response, 426, 'This is a WebSocket. Does a proxy drop the Upgrade header?'),
    },
  };

  async function answer(request: IncomingMessage, response: ServerResponse) {
    const { url = '/', method = 'GET' } = request;
    const route = routes[url.split('?')[0]] ?? page;
    const handler = route[method === 'HEAD' ? 'GET' : method];
    response.setHeader('X-Content-Type-Options', 'nosniff');
    if (handler) return handler(request, response);
    if (route === page) return refuse(response, 404, 'Not found');
    refuse(response.setHeader('Allow', Object.keys(route).join(', ')), 405, `${method} is not allowed here`);
  }

  return (request, response) =>
    void answer(request, response).catch((error: unknown) => {
      warn(`a request could not be answered: ${messageOf(error)}`);
      if (response.headersSent) response.destroy();
      else refuse(response, 500, 'The server failed');
    });
}
