/** A blank page with deck.gl, MapLibre and the built entries of the library, as a user's bundle would have them. */
import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { ROOT } from '../../scripts/root.js';

const HTML = `<!doctype html><link rel="icon" href="data:,"><link rel="stylesheet" href="maplibre-gl.css">
<body style="margin: 0; background: white"><div id="map" style="position: fixed; inset: 0"></div>
<script type="module" src="hosts.js"></script>`;

const SCRIPT = `
  import * as core from '@deck.gl/core';
  import { ScatterplotLayer, TextLayer } from '@deck.gl/layers';
  import { CollisionFilterExtension } from '@deck.gl/extensions';
  import { MapLibreOverlay } from '@deck.gl/maplibre';
  import { PlannedLabelLayer } from 'datablock/deck';
  import { PlannedLabels } from 'datablock/maplibre';
  window.deck = { ...core, ScatterplotLayer, TextLayer, CollisionFilterExtension, MapLibreOverlay };
  Object.assign(window, { PlannedLabelLayer, PlannedLabels });
  window.openMap = async (options) => {
    const { Map } = await import('/maplibre-gl.mjs');
    const style = { version: 8, sources: {}, layers: [] };
    const map = new Map({ container: 'map', style, attributionControl: false, ...options });
    await map.once('load');
    return map;
  };`;

/** Returns a handler that serves the page. */
export async function hostsPage() {
  const stdin = { contents: SCRIPT, resolveDir: ROOT };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    format: 'esm',
    external: ['/maplibre-gl.mjs'],
    write: false,
  });
  const maplibre = sirv(fileURLToPath(new URL('.', import.meta.resolve('maplibre-gl'))));
  return (request, response) => {
    if (request.url === '/') response.setHeader('content-type', 'text/html').end(HTML);
    else if (request.url === '/hosts.js')
      response.setHeader('content-type', 'text/javascript').end(outputFiles[0].contents);
    else maplibre(request, response);
  };
}
