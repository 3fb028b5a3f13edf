/** A recorder names each segment by the time at which it began it, and knows its own by that. */
const OWN = /^(\d{4}-\d\d-\d\d)T(\d\d)-(\d\d)-(\d\d\.\d{3})Z\.mcap$/;

/** A recorder changes no more than this many segments, the last by name. */
export const MAY_CHANGE = 3;

export const isSegmentName = (name: string) => /^[^.].*\.mcap$/i.test(name);

export const nameAt = (ms: number) => `${new Date(ms).toISOString().replaceAll(':', '-')}.mcap`;

/** Milliseconds since 1970, or NaN if no recorder gave the name. */
export const begunAt = (name: string) => (OWN.test(name) ? Date.parse(name.replace(OWN, '$1T$2:$3:$4Z')) : NaN);
