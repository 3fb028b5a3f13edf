/** Runways, navaids and receivers' coverage lie on the bundled map and on a street map alike. */
import {
  type Chart,
  cornersOf,
  type ReceiverCoverage,
  destination,
  type LonLat,
  metresPerUnit,
  NAUTICAL_MILE,
  rangeAndBearing,
  type Runway,
  toWorld,
  type View,
  WORLD_PX_AT_ZOOM_0,
  wrap,
} from '@datablock/core';
import type { Layer } from '@deck.gl/core';
import { SolidPolygonLayer } from '@deck.gl/layers';
import { combineLatest, distinctUntilChanged, map, type Observable } from 'rxjs';
import { HairlineLayer } from '../../drawing/hairline-layer.ts';
import type { Store } from '../../store/store.ts';
import { type Landmark, landmark } from './landmarks.ts';

/** Only runways that airliners use get centre lines, or a region's airstrips would fill the screen with them. */
const CENTRE_LINE = { fromZoom: 9, shortestRunway: 1800, dashStartsNm: [1, 3, 5, 7, 9] };
/** A runway's numbers show once it is this long on the screen. */
const NUMBERED_FROM_PX = 64;

const lengthOf = ({ ends: [a, b] }: Runway) => rangeAndBearing(a.position, b.position).range;

/** Adds to each end the direction of its approach, and the place on that which is so many metres out. */
const approachesOf = ({ ends }: Runway) =>
  ends.map(({ name, position }, i) => {
    const outwards = rangeAndBearing(position, ends[1 - i].position).bearing + 180;
    return { name, position, outwards, at: (metres: number) => destination(position, outwards, metres) };
  });

/** A line that crosses the antimeridian runs on past 180, or it would be drawn the long way round. */
const unwrapped = (line: LonLat[]) => line.map(([lon, lat]): LonLat => [line[0][0] + wrap(lon - line[0][0], 360), lat]);
const closed = (ring: LonLat[]) => unwrapped([...ring, ring[0]]);

const shapesOf = ({ runways }: Chart) => ({
  outlines: runways.map((runway) => closed(cornersOf(runway))),
  dashes: runways
    .filter((runway) => lengthOf(runway) >= CENTRE_LINE.shortestRunway)
    .flatMap(approachesOf)
    .flatMap(({ at }) =>
      CENTRE_LINE.dashStartsNm.map((nm) => unwrapped([at(nm * NAUTICAL_MILE), at((nm + 1) * NAUTICAL_MILE)])),
    ),
});

export function chartLayers(store: Store, views: Observable<View>): Observable<Layer[]> {
  const isNear = views.pipe(
    map(({ zoom }) => zoom >= CENTRE_LINE.fromZoom),
    distinctUntilChanged(),
  );
  return combineLatest([store.chart.pipe(map(shapesOf)), store.coverages, isNear, store.theme]).pipe(
    map(([{ outlines, dashes }, coverages = [], hasCentreLines, { colors }]) => {
      const ranges = coverages.filter(({ outline }) => outline.length > 1).map(({ outline }) => closed(outline));
      const lines = [
        { id: 'centre lines', lines: hasCentreLines ? dashes : [], color: colors.coast },
        { id: 'runway edges', lines: outlines, color: colors.airport },
        { id: 'coverage', lines: ranges, color: colors.ownMap },
      ];
      const surfaces = {
        id: 'runways',
        data: outlines,
        getPolygon: (ring: LonLat[]) => ring,
        getFillColor: colors.coast,
      };
      return [
        ...(outlines.length > 0 ? [new SolidPolygonLayer<LonLat[]>(surfaces)] : []),
        ...lines.filter(({ lines }) => lines.length > 0).map((props) => new HairlineLayer(props)),
      ];
    }),
  );
}

export function chartLandmarks({ runways, navaids }: Chart, coverages: ReceiverCoverage[] = []): Landmark[] {
  const numbers = runways.flatMap((runway) => {
    const worldLength = lengthOf(runway) / metresPerUnit(toWorld(...runway.ends[0].position)[1]);
    const minZoom = Math.log2(NUMBERED_FROM_PX / worldLength / WORLD_PX_AT_ZOOM_0);
    return approachesOf(runway).map(({ name, position, outwards }) => ({
      ...landmark('runway', name, position, minZoom),
      outwards,
    }));
  });
  return [
    ...coverages.flatMap(({ site }) => (site ? landmark('point', 'Receiver', site) : [])),
    ...numbers,
    ...navaids.map(({ kind, name, position }) => landmark(kind, name, position, kind === 'vor' ? 8 : 9)),
  ];
}
