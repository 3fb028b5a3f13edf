/** Rises when a reader of the previous version could misread a segment. New columns alone do not raise it. */
export const FORMAT_VERSION = 1;

/** Names the library in a segment's header, and the metadata record that holds the version. */
export const OWN_NAME = 'datablock';
export const INDEX_NAME = 'datablock.Index';
