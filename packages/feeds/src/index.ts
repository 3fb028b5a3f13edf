export { InputError, type ReadOptions } from './format.ts';
export { megabytes } from './limits.ts';
export { readOsmAnd } from './pushed/osmand.ts';
export { readPushed } from './pushed/reports.ts';
export { Reading } from './reading.ts';
export { formatNames } from './registry.ts';
export { createSimulator } from './simulator/index.ts';
export { FIELDS } from './table/columns.ts';
export { UNITS } from './table/units.ts';
