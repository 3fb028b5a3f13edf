import { REPORT_FIELDS } from '@datablock/core';

/** The CSV and GeoJSON files that datablock writes have these columns, in this order. */
export const OWN_NAMES = Object.values(REPORT_FIELDS).map(({ column }) => column);
