// These limits on what a user can ask for all lie within what the server accepts.

/** An id or a search text has at most this many characters. */
export const MAX_CHARACTERS = 256;
export const MAX_PINS = 200;
export const MAX_LABELS = 10_000;
