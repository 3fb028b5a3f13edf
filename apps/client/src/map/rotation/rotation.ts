import {
  ActiveRanges,
  type DrawnTarget,
  type Frame,
  type Point,
  RADIANS,
  type View,
  Viewport,
  type WeightedSite,
} from '@datablock/core';
import type { UserSettings } from '../../store/types.ts';
import type { Landmark } from '../basemap/landmarks.ts';
import type { PlaceName } from '../basemap/place-names.ts';

export interface PlacedText {
  frame: Frame;
  placeNames: PlaceName[];
}

/** A place name is hidden within a pixel of other text, so its active range must end before that. */
const NAME_PADDING_PX = 1.25;
const NAME_WEIGHT = -1;

/** During one rotation of the map, each label keeps its offset from its target and shows in one range of bearings. */
export class MapRotation {
  readonly #start: Viewport;
  readonly #settings: Pick<UserSettings, 'mode' | 'maxLabels'>;
  readonly #ranges = new ActiveRanges();
  readonly #labels = new Map<string, WeightedSite>();
  readonly #names = new Map<Landmark, { site: WeightedSite; name: PlaceName }>();

  constructor(shown: PlacedText, settings: Pick<UserSettings, 'mode' | 'maxLabels'>) {
    this.#start = new Viewport(shown.frame.view);
    this.#settings = settings;
    this.#admit(shown, (sites) => this.#ranges.begin(sites));
  }

  /** Puts each label where it was when it got its range, wherever the server has since planned it. */
  placeLabels(planned: PlacedText): PlacedText & { inactive: DrawnTarget[] } {
    const { view } = planned.frame;
    const angle = (this.#start.view.bearing - view.bearing) * RADIANS;
    this.#admit(planned, (sites) => this.#ranges.admit(sites, angle));
    const inactive: DrawnTarget[] = [];
    const targets = planned.frame.targets.map((drawn) => {
      const site = this.#labels.get(drawn.target.identity.id);
      if (!site || !this.#ranges.shows(site, angle)) {
        if (drawn.label) inactive.push(drawn);
        return drawn;
      }
      const { w, h } = drawn.target.label.box ?? site;
      return { ...drawn, label: { left: drawn.x + site.left, top: drawn.y + site.top, w, h }, opacity: 1 };
    });
    const placeNames = this.#placeNames(planned.placeNames, view, angle);
    return { frame: { ...planned.frame, targets }, placeNames, inactive };
  }

  /** Passes the labels and names that have no active range to `give`, and keeps those that get one. */
  #admit({ frame, placeNames }: PlacedText, give: (sites: WeightedSite[]) => void): void {
    const { mode, maxLabels = Infinity } = this.#settings;
    const projection = new Viewport(frame.view);
    const siteOf = (at: Point, { left, top, w, h }: PlaceName['box'], weight: number, pad = 0): WeightedSite => {
      const [x, y] = this.#start.toScreen(...projection.toWorld(...at));
      return { x, y, left: left - at[0] - pad, top: top - at[1] - pad, w: w + 2 * pad, h: h + 2 * pad, weight };
    };
    // No more labels get a range than the cap allows, so the cap holds at every bearing.
    const room = mode === 'all' ? Infinity : maxLabels - this.#labels.size;
    const labels = frame.targets
      .flatMap(({ target: { identity, weight }, x, y, label }) =>
        label && !this.#labels.has(identity.id) ? [{ id: identity.id, site: siteOf([x, y], label, weight) }] : [],
      )
      .sort((a, b) => b.site.weight - a.site.weight)
      .slice(0, Math.max(room, 0));
    const names = placeNames
      .filter(({ caption, landmark }) => caption && !this.#names.has(landmark))
      .map((name) => ({ name, site: siteOf([name.x, name.y], name.box, NAME_WEIGHT, NAME_PADDING_PX) }));

    if (mode === 'all') for (const { site } of labels) this.#ranges.force(site);
    give([...(mode === 'all' ? [] : labels), ...names].map(({ site }) => site));
    for (const { id, site } of labels) if (this.#ranges.has(site)) this.#labels.set(id, site);
    for (const held of names) if (this.#ranges.has(held.site)) this.#names.set(held.name.landmark, held);
  }

  #placeNames(planned: PlaceName[], view: View, angle: number): PlaceName[] {
    const projection = new Viewport(view);
    const held = [...this.#names.values()].map(({ site, name }): PlaceName => {
      const [x, y] = projection.toScreen(name.landmark.x, name.landmark.y);
      const box = { ...name.box, left: name.box.left + x - name.x, top: name.box.top + y - name.y };
      return { ...name, x, y, box, caption: this.#ranges.shows(site, angle) ? name.caption : undefined };
    });
    // The user's own points keep their marks even when their names have no room.
    const unnamed = planned.filter(({ landmark }) => landmark.kind === 'point' && !this.#names.has(landmark));
    return [...held, ...unnamed.map((name) => ({ ...name, caption: undefined }))];
  }
}
