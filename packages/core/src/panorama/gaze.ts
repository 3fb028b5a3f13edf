import { compassDegrees, wrap } from '../geometry/mercator.ts';
import type { LiveSite } from './live.ts';
import type { Sighting } from './sight.ts';

/** Labels are laid out this far beyond the screen, so that a pan finds them in place. */
const MARGIN_PX = 200;
/** There they have this share of their claim, and so give way to those that can be seen. */
const MARGIN_CLAIM = 0.25;

/** Where a viewer looks, in degrees, and the width of the screen in pixels. */
export interface Gaze {
  azimuth: number;
  fieldOfView: number;
  width: number;
}

export const screenX = ({ azimuth, fieldOfView, width }: Gaze, towards: number) =>
  width * (0.5 + wrap(towards - azimuth, 360) / fieldOfView);

/** `x` is in the layout's pixels, and `screenX` on the screen. */
export type SightedSite = LiveSite & { sighting: Sighting; screenX: number };

/** What to lay out for a gaze: the stretch in and near the screen, or the whole ring if its ends would meet. */
export function sitesInGaze(
  sightings: readonly Sighting[],
  gaze: Gaze,
  widthOf: (sighting: Sighting) => number,
): { sites: SightedSite[]; period: number | undefined } {
  const pxPerDegree = gaze.width / gaze.fieldOfView;
  const period = 360 * pxPerDegree < gaze.width + 2 * MARGIN_PX ? 360 * pxPerDegree : undefined;
  const sites = sightings.flatMap((sighting) => {
    const x = screenX(gaze, sighting.azimuth);
    const outside = Math.abs(x - gaze.width / 2) - gaze.width / 2;
    if (outside > MARGIN_PX) return [];
    return {
      id: sighting.target.identity.id,
      x: period ? compassDegrees(sighting.azimuth) * pxPerDegree : x,
      w: widthOf(sighting),
      weight: sighting.weight * (outside > 0 ? MARGIN_CLAIM : 1),
      sighting,
      screenX: x,
    };
  });
  return { sites, period };
}
