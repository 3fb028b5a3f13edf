import { checkObject, checkPositive, createLabeler, malformed } from '@datablock/core';
import { fontOf } from '../paint/font.ts';
import type { Rgba } from '../paint/quads.ts';
import {
  type AnchoredLabel,
  checkAnchors,
  checkText,
  MapLabeler,
  nearestCopy,
  withoutBlankStart,
} from './map-labeler.ts';
import { type LabelBrush, paintLabels, type ShownLabel } from './paint-labels.ts';
import { DEFAULT_FONT, type LabelBox } from './shared-options.ts';

export type { LabelBox };

/** The parts of a GeoJSON feature that matter here. Only a feature whose geometry is a Point has a label. */
export interface LabelFeature {
  type?: 'Feature';
  /** The id tells the same feature from one `setData` to the next. Failing it, `properties.id` or the index does. */
  id?: string | number;
  geometry: { type: string; coordinates?: unknown } | null;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- GeoJSON's own types say the same.
  properties?: any;
}

export interface PlannedLabelsOptions<F extends LabelFeature = LabelFeature> {
  /** The text, with `\n` between lines. In a crowd a label may shrink to its first line. Without text there is no label. */
  getText: (feature: F) => string | null | undefined;
  /** What a label is worth, from 0 up. The default is 1. A label takes the room of any that is worth a quarter or less. */
  getPriority?: (feature: F) => number;
  /** A CSS colour. The default is black. Dark text has a light background, and light text a dark one. */
  getColor?: (feature: F) => string;
  /** The font size in pixels. The default is 12. */
  fontSize?: number;
  /** A CSS font family. The default is `'system-ui, sans-serif'`. A web font must have loaded before `setData`. */
  fontFamily?: string;
  /** The longest gap between a point and its label, from 6 to 500 pixels. The default is 12. */
  leader?: number;
  /** At most this many labels show at a time. By default there is no cap. */
  maxLabels?: number;
  /** This is told which labels each frame shows. */
  onLabels?: (labels: LabelBox<F>[]) => void;
}

/** The part of MapLibre's `Map` that the control uses, so that it needs no package for its types. */
interface HostMap {
  on(type: 'render', listener: () => void): unknown;
  off(type: 'render', listener: () => void): unknown;
  getCanvas(): HTMLCanvasElement;
  getCenter(): { lng: number };
  getBearing(): number;
  getPadding(): unknown;
  getPitch(): number;
  getZoom(): number;
  getRenderWorldCopies(): boolean;
  getProjection?(): { type?: unknown } | undefined;
  getTerrain?(): unknown;
  project(position: [number, number]): { x: number; y: number };
  unproject(pixel: [number, number]): { lng: number; lat: number };
  triggerRepaint(): void;
}

type FeatureLabel<F> = AnchoredLabel & { object: F; index: number };

/** From this pitch up the horizon may show, above which MapLibre projects the points that are behind the camera. */
const HORIZON_PITCH = 65;
/** A pixel stands for a position if it leads back to within this many pixels of it, at the scale of the map's centre. */
const ROUND_TRIP_PX = 16;

/** A MapLibre control that labels points, so that the labels never overlap and rarely move. It draws on a canvas of its own. */
export class PlannedLabels<F extends LabelFeature = LabelFeature> {
  readonly #options: PlannedLabelsOptions<F>;
  #labels: FeatureLabel<F>[] = [];
  #shown: ShownLabel<FeatureLabel<F>>[] = [];
  #detach: (() => void) | undefined;
  #map: HostMap | undefined;

  constructor(options: PlannedLabelsOptions<F>) {
    const { getText, getPriority, getColor, onLabels, fontSize } = checkObject(options, 'options');
    for (const [name, value] of Object.entries({ getText, getPriority, getColor, onLabels }))
      if (typeof value !== 'function' && (value !== undefined || name === 'getText'))
        throw malformed(name, 'a function', value);
    checkPositive(fontSize ?? DEFAULT_FONT.size, 'fontSize');
    // A bad option is refused here, where the caller can catch it, and not in the map's first frame.
    createLabeler({ width: 1, height: 1, leader: options.leader, maxLabels: options.maxLabels });
    this.#options = { ...options };
  }

  /** Replaces the points. Call it whenever they move. If it throws, the labels stay as they were. */
  setData(collection: { type?: 'FeatureCollection'; features: readonly F[] }): void {
    // A MapLibre source takes a URL as its data, so users try one here.
    if (typeof collection === 'string')
      throw malformed('data', 'a FeatureCollection that has been fetched', collection);
    const { features } = checkObject(collection, 'data');
    if (!Array.isArray(features)) throw malformed('data.features', 'an array', features);
    const { getText, getPriority, getColor, fontFamily = DEFAULT_FONT.family } = this.#options;
    const font = fontOf(fontFamily, this.#options.fontSize ?? DEFAULT_FONT.size);
    const labels: FeatureLabel<F>[] = [];
    for (const [index, object] of (features as F[]).entries()) {
      const { geometry } = checkObject(object, `features[${index}]`) as unknown as F;
      const text = geometry?.type === 'Point' && checkText(getText(object), `getText(features[${index}])`);
      if (!text) continue;
      const id = object.id ?? (object.properties as { id?: string } | null)?.id ?? index;
      const position = (
        Array.isArray(geometry.coordinates) ? geometry.coordinates.slice() : geometry.coordinates
      ) as number[];
      const color = parseColor(getColor?.(object) ?? 'black', index);
      const priority = getPriority?.(object) ?? 1;
      labels.push({ object, index, id, position, text: withoutBlankStart(text), font, color, priority });
    }
    checkAnchors(labels, ({ index }, field) => {
      const name = `features[${index}]`;
      return { id: `${name}.id`, position: `${name}.geometry.coordinates`, priority: `getPriority(${name})` }[field];
    });
    this.#labels = labels;
    this.#map?.triggerRepaint();
  }

  /** Returns the feature whose label is at a pixel, such as the `point` of one of the map's mouse events. */
  featureAt({ x, y }: { x: number; y: number }): F | undefined {
    return this.#shown.find(({ left, top, w, h }) => x >= left && y >= top && x <= left + w && y <= top + h)?.content
      .object;
  }

  /** MapLibre calls this from `addControl`. */
  onAdd(map: HostMap): HTMLElement {
    this.onRemove();
    const canvas = document.createElement('canvas');
    canvas.style.cssText = 'position: absolute; left: 0; top: 0; pointer-events: none';
    // Beside the map's own canvas, the labels lie beneath its markers, popups and controls.
    map.getCanvas().after(canvas);
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    const labeler = new MapLabeler<FeatureLabel<F>>(() => map.triggerRepaint());
    let lastView = '';
    const render = () => {
      const { clientWidth: width, clientHeight: height } = map.getCanvas();
      const { leader, maxLabels, onLabels } = this.#options;
      const camera = [map.getCenter(), map.getZoom(), map.getBearing(), map.getPitch(), map.getPadding()];
      const view = JSON.stringify([camera, width, height]);
      const frame = { width, height, leader, maxLabels, hasViewChanged: view !== lastView, project: projectionOf(map) };
      lastView = view;
      this.#shown = labeler.place(this.#labels, frame);
      paintLabels(cleared(context, width, height), this.#shown);
      onLabels?.(this.#shown.map(({ content: { object }, left, top, w, h }) => ({ object, left, top, w, h })));
    };
    const placeholder = document.createElement('div');
    this.#map = map;
    this.#detach = () => {
      map.off('render', render);
      labeler.stop();
      canvas.remove();
      placeholder.remove();
    };
    map.on('render', render);
    map.triggerRepaint();
    return placeholder;
  }

  /** MapLibre calls this from `removeControl`, and when the map is removed. */
  onRemove(): void {
    this.#detach?.();
    this.#detach = this.#map = undefined;
    this.#shown = [];
  }
}

function projectionOf(map: HostMap) {
  const centre = map.getRenderWorldCopies() ? map.getCenter().lng : undefined;
  const isGlobe = (map.getProjection?.()?.type ?? 'mercator') !== 'mercator';
  // Over terrain, each `unproject` would wait for the GPU.
  const mayBeHidden = (isGlobe || map.getPitch() > HORIZON_PITCH) && !map.getTerrain?.();
  const tolerance = (ROUND_TRIP_PX * 360) / 512 / 2 ** map.getZoom();
  return (position: readonly number[]) => {
    const [lng, lat] = centre === undefined ? position : nearestCopy(position, centre);
    if (!(Number.isFinite(lng) && Math.abs(lat) <= 90)) return undefined;
    const { x, y } = map.project([lng, lat]);
    if (!mayBeHidden) return [x, y];
    if (!(Math.abs(x) + Math.abs(y) < 1e5)) return undefined;
    const back = map.unproject([x, y]);
    return Math.hypot(nearestCopy([back.lng], lng)[0] - lng, back.lat - lat) < tolerance ? [x, y] : undefined;
  };
}

/** Clears the canvas, gives it the map's size, and returns a brush for it. */
function cleared(context: CanvasRenderingContext2D, width: number, height: number): LabelBrush {
  const [{ canvas }, ratio] = [context, devicePixelRatio];
  const size = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  Object.assign(canvas.style, { width: `${size.width / ratio}px`, height: `${size.height / ratio}px` });
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width + 1, height + 1);
  const css = (color: Rgba, opacity: number) =>
    `rgba(${color[0]}, ${color[1]}, ${color[2]}, ${(opacity * (color[3] ?? 255)) / 255})`;
  return {
    line(x1, y1, x2, y2, lineWidth, color, opacity) {
      Object.assign(context, { lineWidth, strokeStyle: css(color, opacity) });
      context.beginPath();
      context.moveTo(x1, y1);
      context.lineTo(x2, y2);
      context.stroke();
    },
    box({ left, top, w, h }, color, opacity) {
      context.fillStyle = css(color, opacity);
      context.fillRect(left, top, w, h);
    },
    text({ font, text, w }, left, top, color, opacity) {
      context.fillStyle = css(color, opacity);
      font.draw(context, text, left, top, w);
    },
  };
}

const MAX_CACHED_COLORS = 4096;
const colors = new Map<string, Rgba>();
let swatch: CanvasRenderingContext2D | undefined;

/** The browser reads the colour, by painting one pixel with it. */
function parseColor(css: string, index: number): Rgba {
  let color = colors.get(css);
  if (color) return color;
  if (!CSS.supports('color', css)) throw malformed(`getColor(features[${index}])`, 'a CSS colour', css);
  swatch ??= document
    .createElement('canvas')
    .getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  swatch.clearRect(0, 0, 1, 1);
  swatch.fillStyle = css;
  swatch.fillRect(0, 0, 1, 1);
  if (colors.size >= MAX_CACHED_COLORS) colors.clear();
  colors.set(css, (color = swatch.getImageData(0, 0, 1, 1).data));
  return color;
}
