import { isFix, type Report, type Settings, toWorld, type Traffic, Viewport } from '@datablock/core';

/** The cap bounds memory: each viewer who rewinds has their own tracker, at about 10 MB for a thousand targets. */
const MAX_TARGETS = 5000;
/** A view may zoom this many levels, and pan by this share of its diagonal, before its traffic is read again. */
const [ZOOM_SLACK, PAN_SLACK] = [0.5, 0.2];

export const VIEWPORT_NOTICE = `Traffic this heavy is replayed only around the view, and only ${MAX_TARGETS.toLocaleString('en')} targets of it.`;

type ViewSettings = Pick<Settings, 'view' | 'selected' | 'follow'>;

/** When traffic is too heavy to replay whole, this filter passes only the targets that come near one view. */
export class ViewportFilter {
  readonly #settings: ViewSettings | undefined;
  readonly #viewport: Viewport | undefined;
  readonly #ids = new Set<string>();

  /** Until the viewer has sent settings, the filter passes targets anywhere, up to its cap. */
  constructor(settings: ViewSettings | undefined) {
    this.#settings = settings;
    this.#viewport = settings && new Viewport(settings.view);
    for (const id of [settings?.selected, settings?.follow]) if (id !== undefined) this.#ids.add(id);
  }

  covers({ view }: ViewSettings): boolean {
    const { zoom = -Infinity, width = 0, height = 0 } = this.#settings?.view ?? {};
    const isNoLarger = Math.hypot(view.width, view.height) <= (1 + PAN_SLACK) * Math.hypot(width, height);
    return isNoLarger && Math.abs(view.zoom - zoom) <= ZOOM_SLACK && this.#isWithin(view, PAN_SLACK);
  }

  filter(reports: Report[]): Report[] {
    const ids = this.#ids;
    return reports.filter(
      (report) =>
        ids.has(report.id) ||
        report.edits !== undefined ||
        (ids.size < MAX_TARGETS && isFix(report) && this.#isWithin(report, 1) && ids.add(report.id)),
    );
  }

  /** Forgets the targets that no longer have a track, to make room under the cap. */
  prune(traffic: Traffic): void {
    if (this.#ids.size >= MAX_TARGETS) for (const id of this.#ids) if (!traffic.track(id)) this.#ids.delete(id);
  }

  #isWithin({ lon, lat }: { lon: number; lat: number }, diagonals: number): boolean {
    if (!this.#settings || !this.#viewport) return true;
    const { width, height } = this.#settings.view;
    const [x, y] = this.#viewport.toScreen(...toWorld(lon, lat));
    return Math.hypot(x - width / 2, y - height / 2) <= diagonals * Math.hypot(width, height);
  }
}
