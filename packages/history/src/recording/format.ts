import { type FieldSpec, fieldsWhere, REPORT_FIELDS } from '@datablock/core';

/** Rises when a reader of the previous version could misread a segment. New columns alone do not raise it. */
export const FORMAT_VERSION = 1;

/** Names the library in a segment's header, and the metadata record that holds the version. */
export const OWN_NAME = 'datablock';
export const INDEX_NAME = 'datablock.Index';

/** Returns the recorded fields of some types in the order of their bits, so time, latitude and longitude come first. */
function columnsOf<Type extends FieldSpec['type']>(...types: Type[]) {
  return fieldsWhere(({ type, bit }) => types.includes(type as Type) && bit !== undefined)
    .map((field) => ({ ...(REPORT_FIELDS[field] as Extract<FieldSpec, { type: Type }> & { bit: number }), field }))
    .sort((a, b) => a.bit - b.bit);
}

export const NUMBER_COLUMNS = columnsOf('number', 'angle');
export const TEXT_COLUMNS = columnsOf('text');
/** A flag needs no column in a block, since its bits in the mask say all. */
export const FLAGS = columnsOf('flag').map(({ field, bit, falseBit }) => ({
  field,
  ifTrue: 1 << bit,
  ifFalse: falseBit === undefined ? 0 : 1 << falseBit,
}));

/** The mask of a report with a position has these bits. */
export const FIX_MASK = (1 << REPORT_FIELDS.lat.bit) | (1 << REPORT_FIELDS.lon.bit);
