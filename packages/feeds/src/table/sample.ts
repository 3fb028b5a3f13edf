import type { ColumnField, DecodeContext, TableDescription } from '../decoder/format.ts';
import { cellNumber, cellText, type TableCell, type TableRow } from '../values/cells.ts';
import type { ColumnSet, TableColumn } from './columns.ts';
import { ownFieldIn } from './own-columns.ts';

/** A description shows this many values of each column, with this many characters of each. */
const EXAMPLES = 3;
const EXAMPLE_LENGTH = 40;

/** A sample holds the first rows of a table, from which its schema is inferred, and records what is decided. */
export class TableSample {
  readonly rows: TableRow[] = [];
  readonly columns: ColumnSet;
  readonly context: DecodeContext;
  readonly #uses = new Map<ColumnField, { columns: TableColumn[]; unit?: string }>();
  #inDoubt = false;

  constructor(columns: ColumnSet, context: DecodeContext) {
    this.columns = columns;
    this.context = context;
  }

  texts({ index }: TableColumn): string[] {
    return this.rows.map((row) => cellText(row[index]));
  }

  share(test: (row: TableRow) => boolean): number {
    return this.rows.filter(test).length / this.rows.length;
  }

  /** A column holds a kind of value if it is not nearly empty, and most of its filled cells pass the test. */
  holds({ index }: TableColumn, test: (cell: TableCell) => boolean): boolean {
    const cells = this.rows.map((row) => row[index]).filter(isFilled);
    return cells.length > this.rows.length / 10 && cells.filter(test).length >= cells.length / 2;
  }

  /** A counter numbers the rows, so each of its values is one more than the last. */
  isCounter({ index }: TableColumn): boolean {
    const first = cellNumber(this.rows.at(0)?.[index]);
    return this.rows.length > 1 && this.rows.every((row, i) => cellNumber(row[index]) === first + i);
  }

  /** MAVLink and the autopilots that speak it have `lat` and `lon` in 1e-7 degrees, and `alt` in millimetres. */
  get isAutopilotLog(): boolean {
    const [lat, lon, alt] = ['lat', 'lon', 'alt'].map((key) => this.columns.withKey(key));
    const isScaled = (cell: TableCell) => /^-?\d{9,10}$/.test(cellText(cell));
    const isWhole = (cell: TableCell) => Number.isInteger(cellNumber(cell));
    return (
      !!lat &&
      !!lon &&
      !!alt &&
      !lat.unit &&
      this.holds(alt, isWhole) &&
      [lat, lon].some((one) => this.holds(one, isScaled))
    );
  }

  /** The position and the time are judged before the id is chosen, so they go by the likeliest id that is no counter. */
  roughIds(): string[] {
    const named = [...this.columns.candidates('id'), ...this.columns.candidates('name')];
    const column = named.find((one) => !one.aside && !this.isCounter(one));
    return column ? this.texts(column) : this.rows.map(() => '');
  }

  use(field: ColumnField, columns: (TableColumn | undefined)[], unit?: string) {
    this.#uses.set(field, { columns: columns.filter((column) => column !== undefined), unit });
  }

  isRead(field: ColumnField): boolean {
    return !!this.#uses.get(field)?.columns.length;
  }

  fieldsOf(column: TableColumn): ColumnField[] {
    return [...this.#uses].filter(([, { columns }]) => columns.includes(column)).map(([field]) => field);
  }

  ownFieldOf(column: TableColumn): string | undefined {
    return ownFieldIn(column, this.columns, this.context.options.ownFields);
  }

  /** A doubt is a notice of a guess that the values do not bear out, which the user should check. */
  doubt(text: string) {
    this.#inDoubt = true;
    this.context.notice(text);
  }

  describe(): TableDescription {
    return { columns: this.columns.all.map((column) => this.#describeColumn(column)), inDoubt: this.#inDoubt };
  }

  #describeColumn(column: TableColumn) {
    const fields = this.fieldsOf(column);
    const examples = new Set<string>();
    for (const { [column.index]: cell } of this.rows) {
      const text = cell instanceof Date ? (cell.toJSON() ?? '') : cellText(cell);
      if (text && examples.add(text.slice(0, EXAMPLE_LENGTH)).size === EXAMPLES) break;
    }
    const own = this.ownFieldOf(column);
    return { name: column.name, fields, own, unit: this.#uses.get(fields[0])?.unit, examples: [...examples] };
  }
}

export const isFilled = (cell: TableCell) => cell instanceof Date || cellText(cell) !== '';

export const countDistinct = (values: unknown[]) => new Set(values).size;
