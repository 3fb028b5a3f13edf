/**
 * A clock maps viewer time, which is the server's wall clock in seconds, to the time of the traffic that is shown.
 * At viewer time `at` the traffic is at `time`, and it runs `speed` times as fast: 0 when paused.
 */
export interface Clock {
  at: number;
  time: number;
  speed: number;
}

export const LIVE_CLOCK: Clock = { at: 0, time: 0, speed: 1 };

export const trafficTime = ({ at, time, speed }: Clock, viewerTime: number) => time + (viewerTime - at) * speed;

export const sameClock = (a: Clock, b: Clock) => a.at === b.at && a.time === b.time && a.speed === b.speed;
