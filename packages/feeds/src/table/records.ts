import type { Context } from '../format.ts';
import { isObject, type JsonObject } from '../input/json.ts';
import { LIMITS } from '../limits.ts';
import type { Cell } from './cells.ts';
import { Table } from './table.ts';

/** These keys only group others, and are dropped: `position.speed` is the speed, but `stop.name` is not the name. */
const GROUP =
  /^(position|pos|location|loc|coords?|coordinates|geometry|geo|gps|point|fix|properties|attributes|data|motion|telemetry|state)$/i;

/** The flattener turns nested objects into a table's rows, and adds a column for each new key. */
export class Records {
  readonly table: Table;
  private readonly indexes: Map<string, number>;

  constructor(context: Context, names: string[] = []) {
    this.table = new Table(names, context, { ragged: true });
    this.indexes = new Map(names.map((name, index) => [name, index]));
  }

  push(record: JsonObject, line?: number) {
    const row: Cell[] = [];
    this.fill(row, record, '');
    this.table.push(row, line);
  }

  private fill(row: Cell[], record: JsonObject, prefix: string) {
    for (const key in record) {
      const value = record[key];
      if (Array.isArray(value)) {
        // GeoJSON's `coordinates` has the longitude first.
        if (typeof value[0] === 'number')
          this.set(row, prefix + (key === 'coordinates' ? 'lonlat' : key), value.join());
      } else if (!isObject(value) || value instanceof Date) this.set(row, prefix + key, value);
      else if (value.type === 'Point') this.fill(row, { coordinates: value.coordinates }, '');
      else if (!ArrayBuffer.isView(value)) this.fill(row, value, GROUP.test(key) ? prefix : `${prefix}${key}.`);
    }
  }

  private set(row: Cell[], name: string, value: Cell) {
    let index = this.indexes.get(name);
    if (index === undefined) {
      if (this.indexes.size >= LIMITS.columns) return;
      this.indexes.set(name, (index = this.indexes.size));
      this.table.addColumn(name);
    }
    row[index] ??= value;
  }
}
