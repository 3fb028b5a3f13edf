/** Rises when a reader of the previous version could misread a segment. New columns alone do not raise it. */
export const FORMAT_VERSION = 1;

/** Names the library in a segment's header, and the metadata record that holds the version. */
export const OWN_NAME = 'datablock';
export const INDEX_NAME = 'datablock.Index';

/** In a report's mask: the columns of a position, and the facts that have no column. */
export const BITS = { fix: 0b110, airborne: 1 << 19, onGround: 1 << 20, simulated: 1 << 21 };
