import { isFix, type Report, type Settings, toWorld, type Traffic, Viewport } from '@datablock/core';

/** Each viewer who rewinds has a tracker of their own, at about 10 MB for a thousand targets. */
const MAX_TARGETS = 5000;
/** A view may be zoomed this far, and moved by this share of its diagonal, before its traffic is read again. */
const [ZOOM_SLACK, PAN_SLACK] = [0.5, 0.2];

export const FOCUS_NOTICE = `Traffic this heavy is replayed only around the view, and only ${MAX_TARGETS.toLocaleString('en')} targets of it.`;

type Look = Pick<Settings, 'view' | 'selected' | 'follow'>;

/** Narrows traffic that is too heavy to replay whole to the targets that come near one view. */
export class Focus {
  readonly #look: Look | undefined;
  readonly #projection: Viewport | undefined;
  readonly #ids = new Set<string>();

  /** With no view yet, it takes any targets. */
  constructor(look: Look | undefined) {
    this.#look = look;
    this.#projection = look && new Viewport(look.view);
    for (const id of [look?.selected, look?.follow]) if (id !== undefined) this.#ids.add(id);
  }

  covers({ view }: Look): boolean {
    const { zoom = -Infinity, width = 0, height = 0 } = this.#look?.view ?? {};
    const isNoLarger = Math.hypot(view.width, view.height) <= (1 + PAN_SLACK) * Math.hypot(width, height);
    return isNoLarger && Math.abs(view.zoom - zoom) <= ZOOM_SLACK && this.#isWithin(view, PAN_SLACK);
  }

  narrow(reports: Report[]): Report[] {
    const ids = this.#ids;
    return reports.filter(
      (report) =>
        ids.has(report.id) ||
        (ids.size < MAX_TARGETS && isFix(report) && this.#isWithin(report, 1) && ids.add(report.id)),
    );
  }

  /** Frees the places of targets that are gone. */
  prune(traffic: Traffic): void {
    if (this.#ids.size >= MAX_TARGETS) for (const id of this.#ids) if (!traffic.track(id)) this.#ids.delete(id);
  }

  #isWithin({ lon, lat }: { lon: number; lat: number }, diagonals: number): boolean {
    if (!this.#look || !this.#projection) return true;
    const { width, height } = this.#look.view;
    const [x, y] = this.#projection.toScreen(...toWorld(lon, lat));
    return Math.hypot(x - width / 2, y - height / 2) <= diagonals * Math.hypot(width, height);
  }
}
