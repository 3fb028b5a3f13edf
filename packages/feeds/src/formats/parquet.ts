import type { SchemaElement } from 'hyparquet';
import { type DecodeContext, type Format, InputError, type RandomAccess } from '../decoder/format.ts';
import { formatMegabytes, INPUT_LIMITS } from '../decoder/limits.ts';
import type { JsonObject } from '../input/json.ts';
import { ColumnSet } from '../table/columns.ts';
import { COLUMN_FIELDS } from '../table/names.ts';
import { ownFieldIn } from '../table/own-columns.ts';
import { RecordFlattener } from '../table/table.ts';

const BATCH_ROWS = 5000;
/** The first row group is read whole, to show the user each column's values, unless it has more cells than this. */
const MAX_SAMPLED_CELLS = 2_000_000;
const PER_MILLISECOND: Partial<Record<string, number>> = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

export const parquet: Format = {
  name: 'parquet',
  recognises: ({ text }) => text.startsWith('PAR1'),
  async *decodeFile(file, context) {
    const records = new RecordFlattener(context);
    let count = 0;
    for await (const rows of rowGroups(file, context)) {
      for (const row of rows) {
        records.push(row, ++count);
        if (count % BATCH_ROWS === 0) yield;
      }
    }
    records.table.flush();
  },
};

async function* rowGroups(file: RandomAccess, context: DecodeContext) {
  const [{ parquetMetadataAsync, parquetReadObjects, parquetSchema }, { compressors }] = await Promise.all([
    import('hyparquet'),
    import('hyparquet-compressors'),
  ]);
  try {
    const metadata = await parquetMetadataAsync(file);
    const { children } = parquetSchema(metadata);
    const all = new ColumnSet(
      children.map(({ element }) => element.name),
      context.options,
    );
    const used = new Set(COLUMN_FIELDS.flatMap((field) => all.candidates(field)).map(({ index }) => index));
    for (const column of all.all) if (ownFieldIn(column, all, context.options.ownFields)) used.add(column.index);
    // Tables can be wide, so unused float columns are not read. Other columns' names may still show the target's kind.
    const columns = children
      .filter(
        ({ element, children }, i) =>
          used.has(i) || children.length > 0 || !/^(DOUBLE|FLOAT)$/.test(element.type ?? ''),
      )
      .map(({ element }) => element.name);
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      if (group.total_byte_size > INPUT_LIMITS.bufferedBytes || group.num_rows > INPUT_LIMITS.rowGroupRows) {
        const limit = `${formatMegabytes(INPUT_LIMITS.bufferedBytes)} or ${INPUT_LIMITS.rowGroupRows.toLocaleString('en')} rows`;
        throw new InputError(`a row group has over ${limit}; write the file with smaller groups`);
      }
      const rowEnd = rowStart + Number(group.num_rows);
      const isWhole = rowStart === 0 && rowEnd * children.length <= MAX_SAMPLED_CELLS;
      const wanted = isWhole ? children.map(({ element }) => element.name) : columns;
      const rows = await parquetReadObjects({ file, metadata, compressors, columns: wanted, rowStart, rowEnd });
      // The columns that were passed over are still listed, as not read.
      if (rowStart === 0 && rows.length > 0) for (const { element } of children) rows[0][element.name] ??= null;
      for (const { element } of children) formatTimesOfDay(element, rows);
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
function formatTimesOfDay({ name, logical_type: logical, converted_type: legacy }: SchemaElement, rows: JsonObject[]) {
  const rate = PER_MILLISECOND[logical?.type === 'TIME' ? logical.unit : (legacy?.replace('TIME_', '') ?? '')];
  if (!rate) return;
  for (const row of rows) {
    if (row[name] !== null) row[name] = new Date(Number(row[name]) / rate).toISOString().slice(11, -1);
  }
}
