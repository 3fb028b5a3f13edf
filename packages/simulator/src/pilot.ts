/** A pilot takes an aircraft off its timetable to obey a clearance, and brings it back to its route afterwards. */
import {
  clamp,
  compassDegrees,
  destination,
  FOOT,
  FOOT_PER_MINUTE,
  RADIANS,
  rangeAndBearing,
  wrap,
} from '@datablock/core';
import { speedAtAltitude } from './flight.ts';
import type { Trajectory, TrajectoryPoint } from './trajectory.ts';

/** A clearance is in metres, degrees from true north and metres a second. What it leaves out follows the route. */
export interface Clearance {
  altitude?: number;
  heading?: number;
  speed?: number;
}

/** The flight is integrated in steps of at most this many seconds. */
const STEP_S = 1;
/** An airliner climbs more slowly the higher it is. These are metres a second at sea level and at the given altitude. */
const CLIMB = { low: 2800 * FOOT_PER_MINUTE, high: 1400 * FOOT_PER_MINUTE, at: 40_000 * FOOT };
const DESCENT_RATE = 2200 * FOOT_PER_MINUTE;
/** To regain its profile, an aircraft exceeds the profile's own rate by up to this many metres a second. */
const CATCH_UP_RATE = 3;
/** Passengers feel a tenth of gravity at the start of a climb, and the level-off is gentler. */
const VERTICAL_ACCELERATION = { entry: 1, levelOff: 0.6 };
/** Speed changes by about a knot a second, or as fast as the route's own does on the approach. */
const ACCELERATION = 0.55;
/** A turn is at standard rate, in degrees a second, unless that needs more bank than this. */
const TURN = { rate: 3, bank: 25 * RADIANS };
const GRAVITY = 9.81;
/** To rejoin, the aircraft aims this many seconds along the route, or further so as to meet it at about 30 degrees. */
const INTERCEPT = { seconds: 20, alongPerAside: 1.7 };
/** Its progress then gains at least this share of the time, or it could circle for ever at a bend of a hold. */
const CREEP = 0.2;
/** It is back on its route within this many metres and degrees. */
const CAPTURE = { metres: 30, degrees: 5 };
/** A clearance waits for these first seconds of a flight, and the approach takes these last ones. */
const [DEPARTURE_S, APPROACH_S] = [100, 420];
/** The approach may begin this many metres off its profile. */
const APPROACH_WINDOW = 150;

const towards = (value: number, wanted: number, most: number) => value + clamp(wanted - value, -most, most);

type FlightState = TrajectoryPoint & Required<Pick<TrajectoryPoint, 'altitude' | 'verticalRate' | 'speed' | 'course'>>;

export class Pilot {
  readonly #route: Trajectory;
  /** The approach begins this far into the route. An aircraft that is not free to land circles there. */
  readonly #clearanceLimit: number;
  /** Progress is the time at which the timetable's flight passes the point of the route that is abeam. */
  #progress: number;
  #time: number;
  #state: FlightState;
  #isOnRoute = true;

  /** The pilot takes over at `time`, when the flight has been under way for `elapsed` seconds. */
  constructor(route: Trajectory, elapsed: number, time: number) {
    this.#route = route;
    this.#clearanceLimit = route.duration - APPROACH_S;
    this.#progress = elapsed;
    this.#time = time;
    this.#state = this.#planned(elapsed);
  }

  get hasArrived(): boolean {
    return this.#progress > this.#route.duration;
  }

  /** Flies on to a time, which never goes back. */
  flyTo(time: number, clearance: Clearance = {}): TrajectoryPoint {
    while (this.#time < time && !this.hasArrived) {
      const seconds = Math.min(time - this.#time, STEP_S);
      this.#time += seconds;
      if (this.#state.onGround || this.#progress < DEPARTURE_S)
        this.#state = this.#planned((this.#progress += seconds));
      else this.#fly(seconds, clearance);
    }
    return this.#state;
  }

  #planned(progress: number): FlightState {
    return this.#route.at(progress) as FlightState;
  }

  #fly(seconds: number, clearance: Clearance): void {
    const before = this.#state;
    const isAboveOrBelow = Math.abs(before.altitude - this.#planned(this.#progress).altitude) > APPROACH_WINDOW;
    const mayLand = (clearance.altitude ?? clearance.heading) === undefined && !isAboveOrBelow;
    // A level or a heading that is given on the approach makes the aircraft go around.
    const isHeld = !mayLand && this.#progress >= this.#clearanceLimit;
    if (isHeld) this.#progress = this.#clearanceLimit;
    if (isHeld || clearance.heading !== undefined) this.#isOnRoute = false;

    const [progress, planned] = [this.#progress, this.#planned(this.#progress)];
    const isLanding = mayLand && progress >= this.#clearanceLimit;
    const usualSpeed = Math.min(planned.speed, speedAtAltitude(before.altitude));
    const acceleration = isLanding ? 2 * ACCELERATION : ACCELERATION;
    const speed = towards(
      before.speed,
      isLanding ? usualSpeed : (clearance.speed ?? usualSpeed),
      acceleration * seconds,
    );
    const metres = (seconds * (before.speed + speed)) / 2;

    let { lon, lat, course } = before;
    if (this.#isOnRoute) {
      const midway = this.#planned(progress + seconds / 2);
      this.#progress += metres / midway.speed;
      ({ lon, lat, course } = this.#planned(this.#progress));
    } else {
      const turn = wrap((clearance.heading ?? this.#interceptCourse()) - course, 360);
      const rate = Math.min(TURN.rate, (GRAVITY * Math.tan(TURN.bank)) / speed / RADIANS);
      const turned = towards(0, turn, rate * seconds);
      [lon, lat] = destination([lon, lat], course + turned / 2, metres);
      course = compassDegrees(course + turned);
      if (clearance.heading === undefined && progress < this.#clearanceLimit) this.#progress += CREEP * seconds;
      this.#followAbeam({ ...before, lon, lat, course }, mayLand ? this.#route.duration : this.#clearanceLimit);
      this.#isOnRoute &&= clearance.heading === undefined && !isHeld;
    }

    const now = this.#planned(this.#progress);
    const profileRate = this.#isOnRoute
      ? (now.altitude - planned.altitude) / seconds
      : isLanding
        ? now.verticalRate
        : 0;
    this.#state =
      isLanding && now.onGround
        ? now
        : {
            lon,
            lat,
            course,
            speed,
            ...climbed(
              before,
              clearance.altitude ?? now.altitude,
              clearance.altitude === undefined ? profileRate : 0,
              seconds,
            ),
            selectedAltitude: clearance.altitude ?? now.selectedAltitude,
            onGround: false,
          };
  }

  #interceptCourse(): number {
    const { lon, lat, speed } = this.#state;
    const abeam = this.#planned(this.#progress);
    const aside = rangeAndBearing([lon, lat], [abeam.lon, abeam.lat]).range;
    const ahead = Math.max(INTERCEPT.seconds * speed, INTERCEPT.alongPerAside * aside) / abeam.speed;
    // From afar it makes for the start of the approach, and not for the runway.
    const furthest = Math.max(this.#clearanceLimit, this.#progress + INTERCEPT.seconds);
    const aim = this.#planned(Math.min(this.#progress + ahead, furthest));
    return rangeAndBearing([lon, lat], [aim.lon, aim.lat]).bearing;
  }

  /** Moves the progress on to the point that is now abeam, and notes whether the aircraft has met the route there. */
  #followAbeam({ lon, lat, course, speed }: FlightState, limit: number): void {
    const abeam = this.#planned(this.#progress);
    const { range, bearing } = rangeAndBearing([abeam.lon, abeam.lat], [lon, lat]);
    const angle = (bearing - abeam.course) * RADIANS;
    const [along, aside] = [range * Math.cos(angle), Math.abs(range * Math.sin(angle))];
    // The approach is only flown from close by.
    const isFar = aside > INTERCEPT.seconds * speed;
    const furthest = isFar ? Math.max(this.#clearanceLimit, this.#progress) : limit;
    this.#progress = Math.min(this.#progress + clamp(along, 0, 2 * speed * STEP_S) / abeam.speed, furthest);
    const now = this.#planned(this.#progress);
    this.#isOnRoute =
      rangeAndBearing([now.lon, now.lat], [lon, lat]).range < CAPTURE.metres &&
      Math.abs(wrap(course - now.course, 360)) < CAPTURE.degrees;
  }
}

/** Moves towards an altitude that itself moves at `wantedRate`, and levels off at it without overshooting. */
function climbed({ altitude, verticalRate }: FlightState, wanted: number, wantedRate: number, seconds: number) {
  const gap = wanted - wantedRate * seconds - altitude;
  const climbRate = CLIMB.low + (CLIMB.high - CLIMB.low) * Math.min(altitude / CLIMB.at, 1);
  const closing = Math.sign(gap) * Math.sqrt(2 * VERTICAL_ACCELERATION.levelOff * Math.abs(gap));
  const [least, most] = [
    Math.min(-DESCENT_RATE, wantedRate - CATCH_UP_RATE),
    Math.max(climbRate, wantedRate + CATCH_UP_RATE),
  ];
  const rate = towards(verticalRate, clamp(wantedRate + closing, least, most), VERTICAL_ACCELERATION.entry * seconds);
  const left = gap - (rate - wantedRate) * seconds;
  const isThere = left * gap <= 0 && Math.abs(rate - wantedRate) <= CATCH_UP_RATE;
  return isThere
    ? { altitude: wanted, verticalRate: wantedRate }
    : { altitude: altitude + rate * seconds, verticalRate: rate };
}
