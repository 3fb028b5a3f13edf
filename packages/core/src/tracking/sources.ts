import type { Point } from '../geometry/mercator.ts';
import type { Hypothesis } from './association.ts';
import type { HeardSource, Track } from './track.ts';

const MAX_SOURCES = 16;
/** Another source takes over only with a fix that is this many seconds newer, or more if the velocity is unknown. */
const HANDOVER_S = { usual: 1.5, withoutVelocity: 5 };
/** A lag is measured only on a track with at least this persistence and speed, in metres a second. */
const STEADY = { persistence: 0.8, speed: 2 };
/** A fix measures a lag if it lies off the line of travel by at most these metres and this share of its distance. */
const ON_LINE = { metres: 50, share: 0.3 };
const MAX_LAG_S = 120;
/** The latest measurement has this weight in a lag. */
const LAG_WEIGHT = 0.3;

interface Source {
  name: string | undefined;
  time: number;
  /** The source's fixes are this many seconds older than they say. The freshest source has no lag. */
  lag: number;
  isMeasured: boolean;
}

/**
 * The table has the sources that one target is heard from. A feed that states no times has its fixes dated by their
 * arrival, however late they are. So each source's lag is measured by how far behind the track its fixes lie.
 */
export class SourceTable {
  /** The last fix of the track came from this source. */
  followed: Source | undefined;
  #sources: Source[] = [];

  get heard(): HeardSource[] {
    return this.#sources.flatMap(({ name, time }) => (name === undefined ? [] : { name, time }));
  }

  hear(name: string | undefined, time: number): Source {
    let source = this.followed && this.followed.name === name ? this.followed : this.#find(name);
    if (!source)
      this.#sources = this.#sources.slice(1 - MAX_SOURCES).concat((source = { name, time, lag: 0, isMeasured: false }));
    source.time = Math.max(source.time, time);
    return source;
  }

  /** Tells whether a fix from a source that is not followed takes the track forwards. It also measures their lag. */
  advances(source: Source, time: number, position: Point, { filter, velocity }: Hypothesis, track: Track): boolean {
    const [[east, south], [vx, vy]] = [filter.offsetOf(position), velocity ?? [0, 0]];
    const speed = Math.hypot(vx, vy);
    const [ahead, aside] = [(east * vx + south * vy) / speed, Math.abs(east * vy - south * vx) / speed];
    const isUnderWay = speed >= STEADY.speed && time < track.coastsAt;
    const isOnLine = aside <= ON_LINE.metres + ON_LINE.share * Math.abs(ahead);
    const lag = time - filter.time - ahead / speed;
    if (isUnderWay && isOnLine && track.persistence >= STEADY.persistence && Math.abs(lag) <= MAX_LAG_S)
      filter.time -= this.#measure(source, lag);
    const newer = time - source.lag - filter.time;
    if (newer < (velocity ? HANDOVER_S.usual : HANDOVER_S.withoutVelocity) || time - source.lag <= track.time)
      return false;
    return !isUnderWay || ahead > 0;
  }

  #find(name: string | undefined): Source | undefined {
    return this.#sources.find((source) => source.name === name);
  }

  /** Returns the seconds by which the other sources, and so the track, have turned out to be older. */
  #measure(source: Source, lag: number): number {
    source.lag += (source.isMeasured ? LAG_WEIGHT : 1) * (lag - source.lag);
    source.isMeasured = true;
    if (this.followed) this.followed.isMeasured = true;
    const measured = this.#sources.filter(({ isMeasured }) => isMeasured);
    const least = Math.min(...measured.map(({ lag }) => lag));
    for (const other of measured) other.lag -= least;
    return -least;
  }
}
