import type { SchemaElement } from 'hyparquet';
import { type Context, type Format, InputError, type RandomAccess } from '../../format.ts';
import type { JsonObject } from '../../input/json.ts';
import { LIMITS, megabytes } from '../../limits.ts';
import { COLUMN_FIELDS, Columns } from '../../table/columns.ts';
import { Records } from '../../table/records.ts';

const BATCH = 5000;
const PER_MILLISECOND: Partial<Record<string, number>> = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

export const parquet: Format = {
  name: 'parquet',
  recognises: ({ text }) => text.startsWith('PAR1'),
  async *decodeFile(file, context) {
    const records = new Records(context);
    let count = 0;
    for await (const rows of rowGroups(file, context)) {
      for (const row of rows) {
        records.push(row, ++count);
        if (count % BATCH === 0) yield;
      }
    }
    records.table.flush();
  },
};

async function* rowGroups(file: RandomAccess, context: Context) {
  const [{ parquetMetadataAsync, parquetReadObjects, parquetSchema }, { compressors }] = await Promise.all([
    import('hyparquet'),
    import('hyparquet-compressors'),
  ]);
  try {
    const metadata = await parquetMetadataAsync(file);
    const { children } = parquetSchema(metadata);
    const all = new Columns(
      children.map(({ element }) => element.name),
      context.options,
    );
    const used = new Set(COLUMN_FIELDS.flatMap((field) => all.candidates(field)).map(({ index }) => index));
    // Tables can be wide, so unused float columns are not read. Other columns' names may still show the target's kind.
    const columns = children
      .filter(
        ({ element, children }, i) =>
          used.has(i) || children.length > 0 || !/^(DOUBLE|FLOAT)$/.test(element.type ?? ''),
      )
      .map(({ element }) => element.name);
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      if (group.total_byte_size > LIMITS.wholeFile || group.num_rows > LIMITS.rowGroup) {
        const most = `${megabytes(LIMITS.wholeFile)} or ${LIMITS.rowGroup.toLocaleString('en')} rows`;
        throw new InputError(`a row group has over ${most}; write the file with smaller groups`);
      }
      const rowEnd = rowStart + Number(group.num_rows);
      const rows = await parquetReadObjects({ file, metadata, compressors, columns, rowStart, rowEnd });
      for (const { element } of children) spellTimesOfDay(element, rows);
      yield rows;
      rowStart = rowEnd;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = error instanceof Error ? error.message : String(error);
    throw new InputError(
      `its Parquet data is damaged, cut off or of a kind that cannot be read (${cause.slice(0, 80)})`,
    );
  }
}

/** Parquet stores a time of day as a bare count, which schema inference would mistake for seconds. */
function spellTimesOfDay({ name, logical_type: logical, converted_type: older }: SchemaElement, rows: JsonObject[]) {
  const rate = PER_MILLISECOND[logical?.type === 'TIME' ? logical.unit : (older?.replace('TIME_', '') ?? '')];
  if (!rate) return;
  for (const row of rows) {
    if (row[name] !== null) row[name] = new Date(Number(row[name]) / rate).toISOString().slice(11, -1);
  }
}
