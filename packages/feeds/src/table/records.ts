import type { DecodeContext } from '../format.ts';
import { isJsonObject, type JsonObject } from '../input/json.ts';
import { INPUT_LIMITS } from '../limits.ts';
import type { TableCell } from './cells.ts';
import { Table } from './table.ts';

/** These keys only group others, and are dropped: `position.speed` is the speed, but `stop.name` is not the name. */
const GROUPING_KEY =
  /^(position|pos|location|loc|coords?|coordinates|geometry|geo|gps|point|fix|properties|attributes|data|motion|telemetry|state)$/i;

/** The flattener turns nested objects into a table's rows, and adds a column for each new key. */
export class RecordFlattener {
  readonly table: Table;
  private readonly indexes: Map<string, number>;

  constructor(context: DecodeContext, names: string[] = []) {
    this.table = new Table(names, context, { ragged: true });
    this.indexes = new Map(names.map((name, index) => [name, index]));
  }

  push(record: JsonObject, line?: number) {
    const row: TableCell[] = [];
    this.flatten(row, record, '');
    this.table.push(row, line);
  }

  private flatten(row: TableCell[], record: JsonObject, prefix: string) {
    for (const key in record) {
      const value = record[key];
      if (Array.isArray(value)) {
        // GeoJSON's `coordinates` has the longitude first.
        if (typeof value[0] === 'number')
          this.set(row, prefix + (key === 'coordinates' ? 'lonlat' : key), value.join());
      } else if (!isJsonObject(value) || value instanceof Date) this.set(row, prefix + key, value);
      else if (value.type === 'Point') this.flatten(row, { coordinates: value.coordinates }, '');
      else if (!ArrayBuffer.isView(value))
        this.flatten(row, value, GROUPING_KEY.test(key) ? prefix : `${prefix}${key}.`);
    }
  }

  private set(row: TableCell[], name: string, value: TableCell) {
    let index = this.indexes.get(name);
    if (index === undefined) {
      if (this.indexes.size >= INPUT_LIMITS.columns) return;
      this.indexes.set(name, (index = this.indexes.size));
      this.table.addColumn(name);
    }
    row[index] ??= value;
  }
}
