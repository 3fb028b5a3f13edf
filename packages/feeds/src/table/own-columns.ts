import type { OwnChanges, OwnFieldSpecs } from '@datablock/core';
import type { DecodeContext } from '../decoder/format.ts';
import { noticing, readOwn } from './own-values.ts';
import type { TableRow } from '../values/cells.ts';
import type { ColumnSet, TableColumn } from './columns.ts';

const loosely = (name: string) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** An exact name is best. Then `cargoType` finds "Cargo type", and `battery` finds a nested `attributes.battery`. */
function columnCalled({ all }: ColumnSet, key: string): TableColumn | undefined {
  const wanted = loosely(key) || key;
  return (
    all.find(({ name }) => name === key) ??
    all.find(({ name }) => loosely(name) === wanted) ??
    all.find(({ name }) => loosely(name.slice(name.lastIndexOf('.') + 1)) === wanted) ??
    all.find(({ index }) => String(index + 1) === key)
  );
}

/** Returns the name of the own field that a column holds, if any. */
export const ownFieldIn = (column: TableColumn, columns: ColumnSet, specs: OwnFieldSpecs = {}) =>
  Object.keys(specs).find(
    (name) => (columnCalled(columns, specs[name].column ?? name) ?? columnCalled(columns, name)) === column,
  );

/** Returns a reader of a row's own fields. A live table may gain columns, and its profile may change. */
export function ownReader(columns: ColumnSet, context: DecodeContext, isAllText: boolean) {
  const indexes = new Map<string, number>();
  const reading = noticing(context, isAllText);
  let width = 0;

  function indexOf(key: string): number {
    if (width !== columns.all.length) indexes.clear();
    width = columns.all.length;
    let index = indexes.get(key);
    if (index === undefined) indexes.set(key, (index = columnCalled(columns, key)?.index ?? -1));
    return index;
  }

  return (row: TableRow): OwnChanges | undefined => {
    const specs = context.options.ownFields;
    return specs && readOwn(specs, (key) => row[indexOf(key)], reading);
  };
}
