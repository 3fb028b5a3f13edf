import type { Fix } from '@datablock/core';
import { COLUMN_FIELDS, type ColumnField, type ReadOptions, type TableDescription, UNITS } from '@datablock/feeds';
import { useEffect, useState } from 'preact/hooks';
import type { TableFile } from '../store/types.ts';
import { timeText } from '../timeline/time-text.ts';
import { Button } from '../ui/controls.tsx';
import { altitudeText, countText, degreesText, sentence, speedText } from '../ui/format.ts';
import { useLatest, useStore, useUnits } from '../ui/hooks.ts';
import { correctedOptions, type Corrections, fieldsOf, withField, withoutFlags } from './corrections.ts';
import type { Preview } from './messages.ts';
import { openFile, previewFile, tableOf } from './open.ts';

/** The other fields are called by their own names. */
const FIELD_NAMES: Partial<Record<ColumnField, string>> = {
  ...{ lat: 'latitude', lon: 'longitude', position: 'latitude, longitude', lonlat: 'longitude, latitude' },
  ...{ utcOffset: 'UTC offset', selectedAltitude: 'selected altitude', verticalRate: 'vertical rate' },
  onGround: 'on ground',
};
const FIELDS = Object.fromEntries([
  ['', 'not read'],
  ...COLUMN_FIELDS.map((field) => [field, FIELD_NAMES[field] ?? field] as const),
]) as Record<ColumnField | '', string>;
const DATE_ORDERS = { dmy: 'day first', mdy: 'month first' };

export function ColumnsPanel() {
  const store = useStore();
  const table = tableOf(useLatest(store.pendingFile), useLatest(store.file));
  useEffect(() => {
    if (!table) store.drawer.next(undefined);
  }, [store, table]);
  return table ? <ColumnEditor key={table} table={table} /> : null;
}

function ColumnEditor({ table }: { table: TableFile }) {
  const store = useStore();
  const [corrections, setCorrections] = useState<Corrections>({ fields: [] });
  const [preview, setPreview] = useState<Preview & { of: Corrections }>();
  const options = { ...correctedOptions(table, corrections), ownFields: useLatest(store.profile)?.fields };
  useEffect(
    () => previewFile(table.file, options, (next) => setPreview({ ...next, of: corrections })),
    [table, corrections],
  );
  // A wrong choice can hide the header, so the list follows only the previews that have the same columns.
  const names = ({ columns }: TableDescription) => columns.map(({ name }) => name).join();
  const shown =
    preview?.table && names(table.description).startsWith(names(preview.table)) ? preview.table : table.description;
  const dateOrder = options.dateOrder ?? shown.dateOrder;

  return (
    <>
      <div class="body columns">
        {dateOrder && (
          <div class="row">
            <span aria-hidden="true">Dates</span>
            <Select<NonNullable<ReadOptions['dateOrder']>>
              name="Order of dates"
              value={dateOrder}
              options={DATE_ORDERS}
              onChange={(next) => setCorrections({ ...corrections, dateOrder: next })}
            />
          </div>
        )}
        <ul aria-label={`Columns of ${table.file.name}`}>
          {shown.columns.map(({ name, examples, unit, own, fields: inferred }, index) => {
            const fields = fieldsOf(shown, index, options);
            const [field = ''] = fields;
            const label = name || `Column ${index + 1}`;
            const units = field in UNITS ? Object.keys(UNITS[field as keyof typeof UNITS]) : undefined;
            const current =
              options.units?.[field as keyof typeof UNITS] ?? (inferred[0] === field ? unit : undefined) ?? '';
            return (
              <li key={index} class={field || own ? undefined : 'unread'}>
                <div>
                  <bdi title={label}>{label}</bdi>
                  <bdi class="muted">{examples.join(' · ')}</bdi>
                </div>
                <Select
                  name={`Read ${label} as`}
                  value={field}
                  options={own ? { ...FIELDS, '': `own: ${own}` } : FIELDS}
                  onChange={(next) => setCorrections(withField(corrections, { index, was: fields, field: next }))}
                />
                {units ? (
                  <Select
                    name={`Unit of ${label}`}
                    value={current}
                    options={Object.fromEntries([...units, current].map((one) => [one, one === 'fl' ? '100 ft' : one]))}
                    onChange={(next) =>
                      setCorrections({ ...corrections, units: { ...corrections.units, [field]: next } })
                    }
                  />
                ) : (
                  <span class="muted">{fields.length > 1 ? `and ${FIELDS[fields[1]]}` : current}</span>
                )}
              </li>
            );
          })}
        </ul>
        {shown.columns.some(({ fields, own }) => fields.length === 0 && !own) && (
          <p class="muted">Any other column can be shown too, as an own field of the server's profile.</p>
        )}
      </div>
      <footer class="column-preview">
        <div role="group" aria-label="Preview" aria-busy={preview?.of !== corrections} tabIndex={0}>
          <div role="status">
            {preview?.problem && <p class="warning">{sentence(withoutFlags(preview.problem))}</p>}
            {preview && !preview.problem && (
              <p>
                {countText(preview.targets, 'target')} in {preview.isWhole ? '' : 'the first '}
                {countText(preview.reports, 'position')}
              </p>
            )}
          </div>
          {preview && preview.fixes.length > 0 && <FixTable fixes={preview.fixes} />}
          {preview?.notices.map((text) => (
            <p key={text} class="muted">
              {sentence(withoutFlags(text))}
            </p>
          ))}
        </div>
        <Button onClick={() => openFile(store, [table.file], options)}>Play with these columns</Button>
      </footer>
    </>
  );
}

interface SelectProps<Value extends string> {
  name: string;
  value: Value;
  options: Record<Value, string>;
  onChange: (value: Value) => void;
}

function Select<Value extends string>({ name, value, options, onChange }: SelectProps<Value>) {
  return (
    <select aria-label={name} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value as Value)}>
      {(Object.keys(options) as Value[]).map((option) => (
        <option key={option} value={option}>
          {options[option]}
        </option>
      ))}
    </select>
  );
}

function FixTable({ fixes }: { fixes: Fix[] }) {
  // A target of no stated kind is a vehicle until it flies.
  const units = useUnits(fixes[0].kind ?? (fixes[0].altitude === undefined ? 'vehicle' : undefined));
  const cells: Record<string, (fix: Fix) => string | false | undefined> = {
    'Time (UTC)': ({ time }) => timeText(time),
    Id: ({ id }) => id,
    Name: ({ id, name }) => name !== id && name,
    Latitude: ({ lat }) => lat.toFixed(4),
    Longitude: ({ lon }) => lon.toFixed(4),
    Altitude: ({ altitude }) => altitude !== undefined && altitudeText(altitude, units),
    Speed: ({ speed }) => speed !== undefined && speedText(speed, units),
    Course: ({ course }) => course !== undefined && degreesText(course),
  };
  const filled = Object.entries(cells).filter(([, cell]) => fixes.some(cell));
  return (
    <table>
      <thead>
        <tr>
          {filled.map(([name]) => (
            <th key={name}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {fixes.map((fix, i) => (
          <tr key={i}>
            {filled.map(([name, cell]) => (
              <td key={name}>{cell(fix)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
