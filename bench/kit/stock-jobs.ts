/** This module runs in the browser. Each job is done once by our own code, and once by deck.gl's. */
import { type Frame, type LonLat, seededRandom, toLonLat, Viewport } from '@datablock/core';
import { circle, PaintLayer, PlannedLabelLayer, shapeOf } from '@datablock/layers';
import { Deck, type Layer } from '@deck.gl/core';
import { PathLayer, ScatterplotLayer, TextLayer } from '@deck.gl/layers';
import { HairlineLayer } from '../../apps/client/src/drawing/hairline-layer.ts';
import { targetAt } from '../../apps/client/src/map/traffic/pick.ts';

type Work = (deck: Deck, draw: (layer: Layer) => Promise<number>, round: number) => Promise<number>;
export type Job = Record<'own' | 'stock', Work>;

const ROUNDS = { warmUp: 2, timed: 7 };
const projection = new Viewport({ lon: 0, lat: 0, zoom: 7, bearing: 0, width: 1280, height: 800 });
const lonLatOf = (x: number, y: number) => toLonLat(...projection.toWorld(x, y));
const color = [255, 255, 255] as const;
const DOT = shapeOf(circle(4), 10);

function pointsAt(count: number, round: number) {
  const random = seededRandom(1);
  return Array.from({ length: count }, (_, i) => {
    const [x, y] = [random() * 1200 + round, random() * 760];
    return { x, y, left: x + 8, top: y, w: 55, h: 31, position: lonLatOf(x, y), text: `TST${i}\n350 450` };
  });
}

const lines = pointsAt(200, 0).map(({ x, y }) =>
  Array.from({ length: 101 }, (_, i): LonLat => lonLatOf(x + i, y + 9 * Math.sin(i / 3))),
);
const font = { fontFamily: 'monospace', getSize: 11, getColor: color };
const discs = (round: number) =>
  new ScatterplotLayer({ data: pointsAt(10_000, round), getRadius: 4, radiusUnits: 'pixels', pickable: true });

function timeOf(work: () => unknown, repeats: number): number {
  const start = performance.now();
  for (let i = 0; i < repeats; i++) work();
  return (performance.now() - start) / repeats;
}

const JOBS: Record<string, Job> = {
  '10,000 moving symbols, against ScatterplotLayer': {
    own(_, draw, round) {
      const points = pointsAt(10_000, round);
      return draw(
        new PaintLayer({ paint: (brush) => points.forEach(({ x, y }) => brush.shape(DOT, x, y, 0, color, 1)) }),
      );
    },
    stock: (_, draw, round) => draw(discs(round)),
  },
  '400 moving labels, against TextLayer': {
    own: (_, draw, round) =>
      draw(
        new PlannedLabelLayer({
          ...font,
          data: pointsAt(400, round),
          getPlacement: (point: ReturnType<typeof pointsAt>[0]) => point,
          getBackgroundColor: [0, 0, 0, 0],
        }),
      ),
    stock: (_, draw, round) => draw(new TextLayer({ ...font, data: pointsAt(400, round) })),
  },
  '20,000 segments of coast, against PathLayer': {
    own: (_, draw) => draw(new HairlineLayer({ lines, color })),
    stock: (_, draw) => draw(new PathLayer({ data: lines, getPath: (line: LonLat[]) => line, widthUnits: 'pixels' })),
  },
  'a pick among 10,000 targets, against pickObject': {
    own(_, __, round) {
      const frame = { targets: pointsAt(10_000, round) } as unknown as Frame;
      return Promise.resolve(timeOf(() => targetAt(frame, 640, 400), 100));
    },
    stock: (deck, draw, round) =>
      draw(discs(round)).then(() => timeOf(() => deck.pickObject({ x: 640, y: 400, radius: 14 }), 1)),
  },
};

/** A draw is timed from the start of its animation frame until its pixels can be read. */
async function openDeck() {
  const canvas = document.body.appendChild(document.createElement('canvas'));
  const gl = canvas.getContext('webgl2', { antialias: false, depth: false }) as WebGL2RenderingContext;
  const deck = await new Promise<Deck>((resolve) => {
    const deck: Deck = new Deck({
      canvas,
      viewState: { longitude: 0, latitude: 0, zoom: 7 },
      onLoad: () => resolve(deck),
    });
  });
  const draw = (layer: Layer) =>
    new Promise<number>((resolve) => {
      deck.setProps({ layers: [layer] });
      requestAnimationFrame((start) => {
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
        resolve(performance.now() - start);
      });
    });
  return { deck, draw, close: () => (deck.finalize(), canvas.remove()) };
}

/** The two take turns, so that a busy machine slows both alike. */
async function timeJob(job: Job): Promise<Record<keyof Job, number[]>> {
  const hosts = { own: await openDeck(), stock: await openDeck() };
  const times = { own: [] as number[], stock: [] as number[] };
  for (let round = -ROUNDS.warmUp; round < ROUNDS.timed; round++)
    for (const side of ['own', 'stock'] as const) {
      const ms = await job[side](hosts[side].deck, hosts[side].draw, round);
      if (round >= 0) times[side].push(ms);
    }
  for (const { close } of Object.values(hosts)) close();
  return times;
}

Object.assign(window, { stock: { JOBS, timeJob } });
