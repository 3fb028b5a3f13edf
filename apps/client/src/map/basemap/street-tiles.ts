/** All use of MapLibre starts from this module, which is loaded on demand: it is larger than the rest of the page. */
import type { View } from '@datablock/core';
import { isTileArchive } from '@datablock/proto';
import { AJAXError, MapLibreMap, type MapOptions, setWorkerUrl } from 'maplibre-gl';
import { catchError, from, Observable, of, switchMap } from 'rxjs';
import workerUrl from 'maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url';
import type { Theme } from '../../store/theme.ts';
import { styleOfArchive } from './tile-archive.ts';

/** A server that has sent no tile in this time is reported. The map still shows if one comes later. */
const TIMEOUT_MS = 15_000;
const MAX_RASTER_ZOOM = 19;

/** The street map is showing unless there is a `problem`, which is a clause for a notice. */
export interface StreetStatus {
  problem?: string;
  credit?: string;
  /** A map with names of its own replaces the bundled ones. */
  hasNames?: boolean;
}

setWorkerUrl(workerUrl);

/** `url` is that of a MapLibre style, of raster tiles with {z}, {x} and {y} in it, or of a PMTiles archive. */
export function showTiles(
  parent: HTMLElement,
  url: string,
  scheme: Theme['scheme'],
  views: Observable<View>,
): Observable<StreetStatus> {
  if (!isTileArchive(url)) return showStyle(parent, url, { style: styleOf(url), hasNames: true }, views);
  const { href, host } = new URL(url, document.baseURI);
  return from(styleOfArchive(href, scheme)).pipe(
    switchMap((found) => showStyle(parent, href, found, views)),
    catchError(() => of({ problem: `${host} sent no usable PMTiles archive` })),
  );
}

function showStyle(
  parent: HTMLElement,
  url: string,
  { style, hasNames }: { style: MapOptions['style']; hasNames: boolean },
  views: Observable<View>,
): Observable<StreetStatus> {
  return new Observable((subscriber) => {
    const { host } = new URL(url);
    const map = new MapLibreMap({
      container: parent.appendChild(document.createElement('div')),
      style,
      interactive: false,
      attributionControl: false,
      maxZoom: 24,
      // Left to itself, MapLibre keeps the poles off the screen, and would part from the traffic.
      transformConstrain: (center, zoom) => ({ center, zoom }),
    });
    const timeout = setTimeout(() => subscriber.next({ problem: `${host} does not answer` }), TIMEOUT_MS);
    const report = (status: StreetStatus) => {
      clearTimeout(timeout);
      subscriber.next(status);
    };

    let styled = false;
    /** Tiles are counted since the map was last idle. A missing tile may be open sea, so it counts only at first. */
    let tiles = { loaded: 0, failed: 0 };
    let shown = false;
    const show = () => {
      shown = true;
      report({ credit: creditOf(map) || `Street map: ${host}`, hasNames });
    };
    map.on('style.load', () => (styled = true));
    map.on('sourcedata', ({ tile }: { tile?: { state: string } }) => {
      if (tile?.state !== 'loaded') return;
      tiles.loaded++;
      if (!shown) show();
    });
    /** A style's tiles may be on any host, and the notice must name the host that fails. */
    let failing = host;
    map.on('error', ({ error }) => {
      if (!styled) return report({ problem: `${host} sent no usable style` });
      if (error instanceof AJAXError) failing = new URL(error.url, url).host;
      tiles.failed++;
      map.triggerRepaint();
    });
    map.on('idle', () => {
      if (tiles.loaded === 0 && (tiles.failed > 0 || !shown)) {
        shown = false;
        report({ problem: `no tiles for this view come from ${failing}` });
      }
      tiles = { loaded: 0, failed: 0 };
    });

    subscriber.add(
      views.subscribe(({ lon, lat, zoom, bearing }) => {
        map.jumpTo({ center: [lon, lat], zoom, bearing });
        // Without an immediate redraw, the streets would trail the traffic by a frame.
        if (shown) map.redraw();
      }),
    );
    return () => {
      clearTimeout(timeout);
      map.remove();
      parent.replaceChildren();
    };
  });
}

function styleOf(url: string): MapOptions['style'] {
  const template = url.replace(/%7B(\w)%7D/gi, '{$1}');
  if (!template.includes('{z}')) return url;
  // OpenStreetMap's tile usage policy asks for this wording.
  const attribution = /(^|\.)openstreetmap\.org$/.test(new URL(url).hostname) ? '© OpenStreetMap contributors' : '';
  const tiles = [template.replace('{s}', 'a')];
  return {
    version: 8,
    sources: { tiles: { type: 'raster', tiles, tileSize: 256, maxzoom: MAX_RASTER_ZOOM, attribution } },
    layers: [{ id: 'tiles', type: 'raster', source: 'tiles' }],
  };
}

/** Sources give their attribution as HTML, of which only the text is kept. */
function creditOf(map: MapLibreMap): string {
  const texts = Object.keys(map.getStyle().sources).map((id) => {
    const html = map.getSource(id)?.attribution ?? '';
    return new DOMParser().parseFromString(html, 'text/html').body.textContent.trim();
  });
  return [...new Set(texts)].filter(Boolean).join(' · ');
}
