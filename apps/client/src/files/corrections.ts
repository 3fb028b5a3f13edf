import type { ColumnField, ReadOptions, TableDescription } from '@datablock/feeds';
import type { TableFile } from '../store/types.ts';

/** The user has changed a column from the fields that it `was` to another, or to none. */
interface FieldChoice {
  index: number;
  was: ColumnField[];
  field: ColumnField | '';
}

/** Choices are kept by column, since arrow keys pass through other fields on the way, and must leave no trace on them. */
export interface Corrections extends Pick<ReadOptions, 'units' | 'dateOrder'> {
  fields: FieldChoice[];
}

/** A position is in two columns or in one, so choosing one way gives up the others. */
const RIVALS: Partial<Record<ColumnField, ColumnField[]>> = {
  lat: ['position', 'lonlat'],
  lon: ['position', 'lonlat'],
  position: ['lat', 'lon', 'lonlat'],
  lonlat: ['lat', 'lon', 'position'],
};

export function withField(corrections: Corrections, choice: FieldChoice): Corrections {
  const earlier = corrections.fields.find(({ index }) => index === choice.index);
  const others = corrections.fields.filter((one) => one !== earlier);
  return { ...corrections, fields: [...others, { ...choice, was: earlier?.was ?? choice.was }] };
}

export function correctedOptions({ options, description }: TableFile, corrections: Corrections): ReadOptions {
  const columns = { ...options.columns };
  for (const { was, field } of corrections.fields) {
    // A column that becomes the id can still be the name.
    for (const old of was) if (field !== 'id' || old !== 'name') columns[old] = '';
  }
  for (const { index, field } of corrections.fields) {
    if (!field) continue;
    for (const rival of RIVALS[field] ?? []) columns[rival] = undefined;
    columns[field] = referenceTo(description, index);
  }
  const units = { ...options.units, ...corrections.units };
  return { ...options, columns, units, dateOrder: corrections.dateOrder ?? options.dateOrder };
}

/** The user's choices show at once, and the fields that they leave open are as the table was last read. */
export function fieldsOf(table: TableDescription, index: number, { columns = {} }: ReadOptions): ColumnField[] {
  const chosen = (Object.keys(columns) as ColumnField[]).filter(
    (field) => columns[field] === referenceTo(table, index),
  );
  return [...chosen, ...table.columns[index].fields.filter((field) => columns[field] === undefined)];
}

/** A column is referred to by its name, unless that is empty or shared. */
function referenceTo({ columns }: TableDescription, index: number): string {
  const { name } = columns[index];
  const isUnique = name && columns.filter((other) => other.name.toLowerCase() === name.toLowerCase()).length === 1;
  return isUnique ? name : String(index + 1);
}

/** The panel of columns does the work of these flags, so the page leaves them out of its messages. */
export const withoutFlags = (text: string) =>
  text.replace(/; --(columns|units|date-order) [^;]*$| \((see )?--columns[^)]*\)/, '');
