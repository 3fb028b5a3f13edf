import {
  ActiveRanges,
  candidateOffsets,
  type DrawnTarget,
  type Frame,
  type LabelOffset,
  leaderOf,
  offsetOf,
  RADIANS,
  shrunk,
  smallestSize,
  SYMBOL_PX,
  translate,
  URGENT_WEIGHT,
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
/** While less than this share of the first number of labels shows, so many other targets try for one in each frame. */
const REPLENISH = { belowShare: 0.8, perFrame: 8 };
const SYMBOL = { left: -SYMBOL_PX / 2, top: -SYMBOL_PX / 2, w: SYMBOL_PX, h: SYMBOL_PX };

type LabelSite = WeightedSite & LabelOffset;

/** A label has a site for each offset that it has taken. `wasActive` is of the last frame that had its target. */
interface HeldLabel {
  sites: LabelSite[];
  wasActive: boolean;
}

/**
 * During one rotation of the map, each label shows in one range of bearings. It keeps its offset from its target for as
 * long as that is free, and then goes on at another if there is one.
 */
export class MapRotation {
  readonly #start: Viewport;
  readonly #settings: UserSettings;
  readonly #ranges = new ActiveRanges();
  readonly #labels = new Map<string, HeldLabel>();
  readonly #names = new Map<Landmark, { site: WeightedSite; name: PlaceName }>();
  readonly #startCount: number;
  #angle = 0;
  #nextUnlabeled = 0;

  constructor(shown: PlacedText, settings: UserSettings) {
    this.#start = new Viewport(shown.frame.view);
    this.#settings = settings;
    this.#admit(shown, (sites) => this.#ranges.begin(sites));
    this.#startCount = this.#labels.size;
  }

  /** Puts each label at the offset that is active at this bearing, wherever the server has since planned it. */
  placeLabels(planned: PlacedText): PlacedText & { inactive: DrawnTarget[] } {
    const { view } = planned.frame;
    const angle = (this.#start.view.bearing - view.bearing) * RADIANS;
    const way = Math.sin(angle - this.#angle);
    this.#angle = angle;
    const projection = new Viewport(view);
    // Labels that are showing move on before others join, or the newcomers would take their room.
    for (const drawn of planned.frame.targets) {
      const held = this.#labels.get(drawn.target.identity.id);
      if (held)
        held.wasActive = !!this.#activeSite(held) || (held.wasActive && this.#extend(held, drawn, projection, way));
    }
    this.#admit(planned, (sites) => this.#ranges.admit(sites, angle));
    if (way !== 0) this.#replenish(planned.frame, projection, way);
    const inactive: DrawnTarget[] = [];
    const targets = planned.frame.targets.map((drawn) => {
      const site = this.#activeSite(this.#labels.get(drawn.target.identity.id));
      if (!site) {
        inactive.push(drawn);
        return drawn;
      }
      // The text may have grown since, but the plan's box tells that only if it has the same lines.
      const { box, short } = drawn.target.label;
      const { w, h } = box && !short === !site.short ? box : site;
      const label = { left: drawn.x + site.left, top: drawn.y + site.top, w, h };
      return { ...drawn, label, short: site.short, opacity: 1 };
    });
    const placeNames = this.#placeNames(planned.placeNames, view, angle);
    return { frame: { ...planned.frame, targets }, placeNames, inactive };
  }

  /** Names targets that no plan has labeled, if the turn has hidden many labels. */
  #replenish({ targets }: Frame, projection: Viewport, way: number): void {
    const idOf = ({ target }: DrawnTarget) => target.identity.id;
    const active = targets.filter((drawn) => this.#labels.get(idOf(drawn))?.wasActive).length;
    const room = (this.#settings.maxLabels ?? Infinity) - this.#labels.size;
    const unlabeled = targets.filter((drawn) => !this.#labels.has(idOf(drawn)));
    const count = Math.min(
      REPLENISH.belowShare * this.#startCount - active,
      REPLENISH.perFrame,
      room,
      unlabeled.length,
    );
    for (let i = 0; i < count; i++) {
      const drawn = unlabeled[this.#nextUnlabeled++ % unlabeled.length];
      const held = { sites: [], wasActive: true };
      if (this.#extend(held, drawn, projection, way)) this.#labels.set(idOf(drawn), held);
    }
  }

  #activeSite(held: HeldLabel | undefined): LabelSite | undefined {
    return held?.sites.find((site) => this.#ranges.shows(site, this.#angle));
  }

  #extend({ sites }: HeldLabel, drawn: DrawnTarget, projection: Viewport, way: number): boolean {
    const size = smallestSize(drawn, this.#settings);
    const offsets = [
      ...sites.slice(-1).map((last) => shrunk(last, size)),
      ...offsetOf(drawn),
      ...candidateOffsets(size, this.#settings.declutterLeader),
    ];
    const site = this.#ranges.extend(this.#labelSites(drawn, offsets, projection), this.#angle, way);
    if (site) sites.push(site);
    return site !== undefined;
  }

  #labelSites(drawn: DrawnTarget, offsets: LabelOffset[], projection: Viewport): LabelSite[] {
    const [x, y] = this.#start.toScreen(...projection.toWorld(drawn.x, drawn.y));
    const { identity, weight } = drawn.target;
    const { symbols } = this.#settings;
    const symbol = symbols === 'avoid' && weight < URGENT_WEIGHT ? SYMBOL : undefined;
    return offsets.map((offset) => {
      const { left, top, w, h, short } = offset;
      return { x, y, left, top, w, h, short, weight, id: identity.id, leader: leaderOf(offset, symbols), symbol };
    });
  }

  /** Passes the labels and names that have no active range to `give`, and keeps those that get one. */
  #admit({ frame, placeNames }: PlacedText, give: (sites: WeightedSite[]) => void): void {
    const { mode, maxLabels = Infinity } = this.#settings;
    const projection = new Viewport(frame.view);
    const nameSite = ({ x: atX, y: atY, box }: PlaceName): WeightedSite => {
      const [x, y] = this.#start.toScreen(...projection.toWorld(atX, atY));
      const { left, top, w, h } = translate(box, -atX - NAME_PADDING_PX, -atY - NAME_PADDING_PX);
      return { x, y, left, top, w: w + 2 * NAME_PADDING_PX, h: h + 2 * NAME_PADDING_PX, weight: NAME_WEIGHT };
    };
    // No more labels get a range than the cap allows, so the cap holds at every bearing.
    const room = mode === 'all' ? Infinity : maxLabels - this.#labels.size;
    const labels = frame.targets
      .filter(({ label, target }) => label && !this.#labels.has(target.identity.id))
      .flatMap((drawn) =>
        this.#labelSites(drawn, offsetOf(drawn), projection).map((site) => ({ id: drawn.target.identity.id, site })),
      )
      .sort((a, b) => b.site.weight - a.site.weight)
      .slice(0, Math.max(room, 0));
    const names = placeNames
      .filter(({ caption, landmark }) => caption && !this.#names.has(landmark))
      .map((name) => ({ name, site: nameSite(name) }));

    if (mode === 'all') for (const { site } of labels) this.#ranges.force(site);
    give([...(mode === 'all' ? [] : labels), ...names].map(({ site }) => site));
    for (const { id, site } of labels)
      if (this.#ranges.has(site)) this.#labels.set(id, { sites: [site], wasActive: true });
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
