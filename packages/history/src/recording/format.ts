import { OWN_FIELDS_BIT, PARTICULARS_BIT, RECORDED_FIELDS, REPORT_FIELDS, type ValueSpec } from '@datablock/core';

/** The version rises only when an older reader could misread a segment. A new column with a new bit does not raise it. */
export const FORMAT_VERSION = 1;

/** This name marks a segment as ours, both in its MCAP header and on the metadata record that holds the version. */
export const OWN_NAME = 'datablock';
export const INDEX_NAME = 'datablock.Index';

export type RecordedField = keyof typeof RECORDED_FIELDS | 'own' | 'particulars';

/** Lists the recorded fields of some types in the order of their bits, so time, latitude and longitude come first. */
const columnsOf = <Type extends ValueSpec['type']>(...types: Type[]) =>
  Object.entries({
    ...RECORDED_FIELDS,
    own: { type: 'text', bit: OWN_FIELDS_BIT },
    particulars: { type: 'text', bit: PARTICULARS_BIT },
  })
    .filter(([, spec]) => types.includes(spec.type as Type) && 'bit' in spec)
    .map(([field, spec]) => ({
      ...(spec as Extract<ValueSpec, { type: Type }> & { bit: number }),
      field: field as RecordedField,
    }))
    .sort((a, b) => a.bit - b.bit);

export const NUMBER_COLUMNS = columnsOf('number', 'angle');
export const TEXT_COLUMNS = columnsOf('text');
/** A flag takes no space in a block, apart from its bits in each report's mask. */
export const FLAG_COLUMNS = columnsOf('flag');

export const maskOf = (bit?: number) => (bit === undefined ? 0 : 1 << bit);
/** The mask of a report with a position has these bits. */
export const FIX_MASK = maskOf(REPORT_FIELDS.lat.bit) | maskOf(REPORT_FIELDS.lon.bit);
/** A newer release may set other bits, whose columns are not read. */
export const KNOWN_MASK = [...NUMBER_COLUMNS, ...TEXT_COLUMNS, ...FLAG_COLUMNS].reduce(
  (mask, column) => mask | maskOf(column.bit) | maskOf('falseBit' in column ? column.falseBit : undefined),
  0,
);

/** Each chunk is followed by the MCAP index of its one message, which has this size. */
export const MESSAGE_INDEX_BYTES = 31;
