/** The page fetches these things beside its own files. Their paths are between it and the server, and may change. */
import type { ServerResponse } from 'node:http';
import type { TrafficClient } from '../traffic/thread.ts';
import { MAP_FILE_PATH, sendMapFile } from './map-file.ts';
import { type RequestContext, sendJson, sendText } from './respond.ts';
import { sendLayer } from './static-files.ts';

const LAYER_PATH = '/layers/';
const CHART_PATH = '/chart/';

/** Resolves to false if the request is for none of these things. A receiver's site is someone's home, so it is kept from strangers. */
export async function sendPageData(
  { traffic, mapFile }: { traffic: TrafficClient; mapFile?: string },
  { request, path }: RequestContext,
  response: ServerResponse,
  isStranger: boolean,
): Promise<boolean> {
  const layer = path.startsWith(LAYER_PATH) && traffic.layerOf(path.slice(LAYER_PATH.length));
  if (layer) sendLayer(response, layer);
  else if (path.startsWith(CHART_PATH))
    sendText(response, 'application/json', await traffic.api.chart(path.slice(CHART_PATH.length)));
  else if (path === '/coverage') sendJson(response, isStranger ? [] : await traffic.api.coverages());
  else if (mapFile && path === `/${MAP_FILE_PATH}`) await sendMapFile(mapFile, request, response);
  else return false;
  return true;
}
