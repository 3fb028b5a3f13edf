/** These limits exist because a file is held in the page's memory. `datablock replay` has none. */
export const MAX_MEGABYTES = 500;
export const MAX_REPORTS = 20_000_000;

export const BEYOND_THE_PAGE = 'play it with "datablock replay"';
export const NOT_FOR_OUTLINES = 'Sectors and other outlines go in Settings, under Own map.';
