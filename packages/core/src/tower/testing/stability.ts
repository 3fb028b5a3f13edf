import { LiveLayout } from '../live-layout.ts';
import { type Observer, type PanoramaViewport, sightTargets, sitesInViewport } from '../sighting.ts';
import { labelPanorama } from '../../algorithms/panorama/label-panorama.ts';
import { panoramaFaults } from '../../algorithms/panorama/testing/validate.ts';

/** Counts the row changes, the blinks and the shown weight of the labels on screen, from each sample to the next. */
class Tally {
  rowChanges = 0;
  blinks = 0;
  weight = 0;
  #before = new Map();

  look(sites, rowOf, seconds) {
    const now = new Map(sites.map((site, i) => [site.id, rowOf(site, i)]));
    for (const { id, weight } of sites) {
      const [was, is] = [this.#before.get(id), now.get(id)];
      if (is !== undefined) this.weight += weight * seconds;
      if (!this.#before.has(id) || was === is) continue;
      if (was === undefined || is === undefined) this.blinks++;
      else this.rowChanges++;
    }
    this.#before = now;
  }
}

/** A label that moves further than this against its leader in one frame has hopped, not slid. */
const HOP_PX_PER_S = 440;

/**
 * Watches frames from one observer. The live layout is judged at every frame. Its rival solves MaxWeight afresh once a
 * second, for the targets on screen alone, and is judged only then.
 */
export function stabilityMeter(
  observer: Observer,
  viewport: PanoramaViewport,
  rows: number,
  labelWidth: number,
  fps: number,
) {
  const layout = new LiveLayout();
  const [live, afresh] = [new Tally(), new Tally()];
  const faults: string[] = [];
  let [frames, hops, offsets] = [0, 0, new Map()];
  return {
    async watch({ time, targets }) {
      const sightings = sightTargets(
        targets.map(({ target }) => target),
        time,
        observer,
      );
      const { sites, period } = sitesInViewport(sightings, viewport, () => labelWidth);
      const labels = layout.advance(time, sites, rows, period);
      const ring = { width: period, wrap: period !== undefined };
      faults.push(
        ...panoramaFaults(
          labels.map(({ site: { x, w }, row, left }) => ({ x, w, row, left })),
          ring,
        ),
      );

      const isOnScreen = ({ screenX }) => screenX >= 0 && screenX <= viewport.width;
      const onScreen = sites.filter(isOnScreen);
      const rowOf = new Map(labels.map(({ site, row }) => [site, row]));
      live.look(onScreen, (site) => rowOf.get(site), 1 / fps);
      const now = new Map(
        labels
          .filter(({ site }) => isOnScreen(site))
          .map(({ site, row, left }) => [`${row} ${site.id}`, site.x - left]),
      );
      for (const [key, offset] of now) if (Math.abs(offset - offsets.get(key)) > HOP_PX_PER_S / fps) hops++;
      offsets = now;

      if (frames++ % fps !== 0) return;
      const best = await labelPanorama(onScreen, { rows, ...ring });
      afresh.look(onScreen, (_, i) => best.labels[i]?.row, 1);
    },
    result: () => ({
      faults,
      live,
      afresh,
      hops,
      changeRatio: (live.rowChanges + live.blinks) / (afresh.rowChanges + afresh.blinks),
      weightRatio: live.weight / afresh.weight,
    }),
  };
}
