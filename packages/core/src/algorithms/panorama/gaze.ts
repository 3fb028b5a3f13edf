import { compassDegrees, wrap } from '../../geometry/mercator.ts';
import type { LiveSite } from './live.ts';
import type { Sighting } from './sight.ts';

/** Labels are laid out this far beyond the screen, so that a pan finds them in place. */
const MARGIN_PX = 200;

/** Where a viewer looks, in degrees, and the width of the screen in pixels. */
export interface PanoramaViewport {
  azimuth: number;
  fieldOfView: number;
  width: number;
}

export const screenX = ({ azimuth, fieldOfView, width }: PanoramaViewport, towards: number) =>
  width * (0.5 + wrap(towards - azimuth, 360) / fieldOfView);

/** `x` is in the layout's pixels, and `screenX` on the screen. */
export type SightedSite = LiveSite & { sighting: Sighting; screenX: number };

/** What to lay out for a gaze: the stretch in and near the screen, or the whole ring if its ends would meet. */
export function sitesInGaze(
  sightings: readonly Sighting[],
  gaze: PanoramaViewport,
  widthOf: (sighting: Sighting) => number,
): { sites: SightedSite[]; period: number | undefined } {
  const pxPerDegree = gaze.width / gaze.fieldOfView;
  const period = 360 * pxPerDegree < gaze.width + 2 * MARGIN_PX ? 360 * pxPerDegree : undefined;
  const inLayout = (azimuth: number) => (period ? compassDegrees(azimuth) * pxPerDegree : screenX(gaze, azimuth));
  const pxOutside = (azimuth: number) => Math.abs(screenX(gaze, azimuth) - gaze.width / 2) - gaze.width / 2;
  const sites = sightings.flatMap((sighting) => {
    if (pxOutside(sighting.azimuth) > MARGIN_PX) return [];
    return {
      id: sighting.target.identity.id,
      x: inLayout(sighting.azimuth),
      xIn(seconds: number) {
        const azimuth = sighting.azimuthIn(seconds);
        return pxOutside(azimuth) > 0 ? undefined : inLayout(azimuth);
      },
      w: widthOf(sighting),
      weight: sighting.weight,
      sighting,
      screenX: screenX(gaze, sighting.azimuth),
    };
  });
  return { sites, period };
}
