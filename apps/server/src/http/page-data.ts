/** The page fetches these things beside its own files. Their paths are between it and the server, and may change. */
import type { Chart, ReceiverCoverage } from '@datablock/core';
import type { ServerResponse } from 'node:http';
import type { LoadedLayer } from '../profile/profile-file.ts';
import { MAP_FILE_PATH, sendMapFile } from './map-file.ts';
import { type RequestContext, sendJson } from './respond.ts';
import { sendLayer } from './static-files.ts';

export interface PageData {
  /** Returns the layers of the profile that is in force. */
  layers?: () => LoadedLayer[];
  chartOf?: (cell: string) => Promise<Chart>;
  coverages?: () => Promise<ReceiverCoverage[]>;
  mapFile?: string;
}

const CHART_PATH = '/chart/';

/** Resolves to false if the request is for none of these things. A receiver's site is someone's home, so it is kept from strangers. */
export async function sendPageData(
  { layers, chartOf, coverages, mapFile }: PageData,
  { request, path }: RequestContext,
  response: ServerResponse,
  isStranger: boolean,
): Promise<boolean> {
  const layer = layers?.().find(({ digest }) => path === `/layers/${digest}`);
  if (layer) sendLayer(response, layer.json);
  else if (chartOf && path.startsWith(CHART_PATH)) sendJson(response, await chartOf(path.slice(CHART_PATH.length)));
  else if (path === '/coverage') sendJson(response, isStranger ? [] : ((await coverages?.()) ?? []));
  else if (mapFile && path === `/${MAP_FILE_PATH}`) await sendMapFile(mapFile, request, response);
  else return false;
  return true;
}
