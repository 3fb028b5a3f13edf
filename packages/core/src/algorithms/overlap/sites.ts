/** Point overlap, after Higashikawa, Imai, Shiraga, Sukegawa and Yokosuka: show every label, at the lowest ply. */
import type { WeightedBox } from '../../geometry/ply.ts';
import { checkFinite, checkList, checkObject, checkPositive, checkWeight, malformed } from '../solver/input.ts';

/** A site is a point with the size of its label. Its weight is 1 by default. */
export interface OverlapSite {
  x: number;
  y: number;
  w: number;
  h: number;
  weight?: number;
}

/** A site's candidates are numbered from `CORNERS * site`: upper left, upper right, lower left, lower right. */
const CORNERS = 4;
export const siteOf = (candidate: number) => Math.floor(candidate / CORNERS);
export const candidatesOf = (site: number) => [0, 1, 2, 3].map((corner) => CORNERS * site + corner);
const isRight = (candidate: number) => candidate % 2 === 1;
const isLower = (candidate: number) => candidate % CORNERS >= 2;

/** An assignment holds, for each site, the candidate that its label takes. */
export type Assignment = number[];

export const upperLeft = (candidates: WeightedBox[]): Assignment =>
  Array.from({ length: candidates.length / CORNERS }, (_, site) => CORNERS * site);

export const maxWeightOf = (candidates: WeightedBox[]) =>
  candidates.reduce((most, { weight }) => Math.max(most, weight), 0);

export const cornerOf = ({ x, y, w, h }: OverlapSite, candidate: number): [left: number, top: number] => [
  isRight(candidate) ? x : x - w,
  isLower(candidate) ? y : y - h,
];

/** Validates a caller's sites, and returns a copy with the default weights filled in. */
export function readSites(value: unknown): Required<OverlapSite>[] {
  const sites = checkList(value, 'sites', (item, name) => {
    const site = checkObject(item, name);
    const [x, y] = [checkFinite(site.x, `${name}.x`), checkFinite(site.y, `${name}.y`)];
    const [w, h] = [checkPositive(site.w, `${name}.w`), checkPositive(site.h, `${name}.h`)];
    checkFinite(Math.max(Math.abs(x) + w, Math.abs(y) + h), `the far edge of ${name}`);
    return { x, y, w, h, weight: checkWeight(site.weight, `${name}.weight`) };
  });
  checkFinite(
    sites.reduce((sum, { weight }) => sum + weight, 0),
    'the sum of the weights',
  );
  return sites;
}

/** Lists all candidates, with each edge replaced by its rank. Ranks are small integers that keep every overlap. */
export function rankedCandidates(sites: Required<OverlapSite>[]): WeightedBox[] {
  const columns = rankEdges(sites.map(({ x, w }) => [x, w]));
  const rows = rankEdges(sites.map(({ y, h }) => [y, h]));
  return sites.flatMap(({ w, h, weight }, site) =>
    candidatesOf(site).map((candidate) => {
      const [i, j] = [3 * site + +isRight(candidate), 3 * site + +isLower(candidate)];
      const box = { left: columns[i], top: rows[j], w: columns[i + 1] - columns[i], h: rows[j + 1] - rows[j], weight };
      if (box.w === 0) throw malformed(`sites[${site}].w`, 'large enough to survive rounding beside its x', w);
      if (box.h === 0) throw malformed(`sites[${site}].h`, 'large enough to survive rounding beside its y', h);
      return box;
    }),
  );
}

/** Ranks each site's three edges on one axis. Those equal but for rounding share a rank, so 0.1 + 0.2 touches 0.3. */
function rankEdges(spans: [at: number, size: number][]): Int32Array {
  const edges = spans.flatMap(([at, size], site) => {
    const error = (Number.EPSILON / 2) * (Math.abs(at) + size);
    return [at - size, at, at + size].map((place, i) => ({ index: 3 * site + i, place, error }));
  });
  edges.sort((a, b) => a.place - b.place);
  const ranks = new Int32Array(edges.length);
  let [rank, first] = [0, edges[0]];
  for (const edge of edges) {
    if (edge.place - first.place > 2 * (edge.error + first.error)) [rank, first] = [rank + 1, edge];
    ranks[edge.index] = rank;
  }
  return ranks;
}

/** The extent of ranked boxes is one more than their highest rank. */
export const rankCountOf = (boxes: WeightedBox[]) =>
  1 + boxes.reduce((most, { left, top, w, h }) => Math.max(most, left + w, top + h), 0);
