import { clamp, emergencyOf, type PlannedTarget } from '@datablock/core';
import { useMemo, useRef, useState } from 'preact/hooks';
import {
  altitudeFigure,
  countText,
  DISPLAY_SPEEDS,
  fieldValue,
  heightUnit,
  LOOKED_UP_TITLES,
  nameOf,
  speedFigure,
  type Units,
} from '../../ui/format.ts';
import { useLatest, useRenderState, useStore, useUnits } from '../../ui/hooks.ts';
import { sortedRows, type SortOrder } from './rows.ts';

/** Rows are taller on a touch screen, because a finger needs more room than a pointer. */
const ROW_PX = matchMedia('(pointer: coarse)').matches ? 36 : 24;
/** This many rows are rendered beyond those in sight, so that scrolling shows no blank. */
const SPARE_ROWS = 8;

type Column = [column: SortOrder['column'], heading: string];

const headings = (units: Units): Column[] => [
  ['name', 'Name'],
  ['type', 'Type'],
  ['altitude', `Alt ${heightUnit(units).symbol}`],
  ['speed', `Speed ${DISPLAY_SPEEDS[units.speedUnit].symbol}`],
];

export function TargetList() {
  const store = useStore();
  const { selected } = useLatest(store.settings);
  const fields = useLatest(store.profile)?.fields ?? {};
  const drawn = useRenderState()?.frame.targets;
  // A column has one unit, so that of roads is used only if all its targets are vehicles.
  const units = useUnits(
    drawn?.length && drawn.every(({ target }) => target.identity.kind === 'vehicle') ? 'vehicle' : undefined,
  );
  const [order, setOrder] = useState<SortOrder>({ column: 'name', descending: false });
  const [scrolledRows, setScrolledRows] = useState(0);
  const scroller = useRef<HTMLDivElement>(null);
  const before = useRef<PlannedTarget[]>([]);
  const rows = useMemo(() => (before.current = sortedRows(drawn ?? [], order, before.current)), [drawn, order]);

  const made = Math.ceil(innerHeight / ROW_PX) + 2 * SPARE_ROWS;
  const first = clamp(scrolledRows - SPARE_ROWS, 0, Math.max(rows.length - made, 0));
  const inSight = rows.slice(first, first + made);
  // Vessels and vehicles have longer names, and no use for a column of altitudes.
  const surface = rows.length > 0 && rows.every(({ identity }) => identity.kind !== 'aircraft');
  // Own fields follow the name, since they are what their user looks for. The list then scrolls sideways.
  const ownColumns = Object.entries(fields).map(([name, { title = name }]): Column => [name, title]);
  const lookedUp = Object.entries(LOOKED_UP_TITLES).filter(([name]) =>
    rows.some(({ identity }) => fieldValue(identity, name)),
  );
  const columns = headings(units)
    .filter(([column]) => !surface || column !== 'altitude')
    .toSpliced(1, 0, ...ownColumns)
    .concat(lookedUp);
  const active = rows.findIndex(({ identity }) => identity.id === selected);

  function onKeyDown(event: KeyboardEvent) {
    const element = scroller.current;
    if (!element || rows.length === 0) return;
    const page = Math.floor(element.clientHeight / ROW_PX) - 1;
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    if (!Object.hasOwn(steps, event.key)) return;
    event.preventDefault();
    const next = clamp(active + steps[event.key as keyof typeof steps], 0, rows.length - 1);
    store.choose({ selected: rows[next].identity.id });
    element.scrollTop = clamp(element.scrollTop, (next + 2) * ROW_PX - element.clientHeight, next * ROW_PX);
  }

  return (
    <div
      ref={scroller}
      class={`target-list${surface ? ' surface' : ''}${ownColumns.length > 0 ? ' with-own' : ''}${lookedUp.length > 0 ? ' with-looked-up' : ''}`}
      style={{ '--row': `${ROW_PX}px`, '--own': ownColumns.length }}
      role="grid"
      tabIndex={0}
      aria-label={`${countText(rows.length, 'target')} in view`}
      aria-rowcount={rows.length + 1}
      aria-activedescendant={inSight.includes(rows[active]) ? `row-${active}` : undefined}
      onScroll={({ currentTarget }) => setScrolledRows(Math.floor(currentTarget.scrollTop / ROW_PX))}
      onKeyDown={onKeyDown}
    >
      <Headings columns={columns} order={order} onSort={setOrder} />
      <div role="rowgroup" style={{ height: `${rows.length * ROW_PX}px`, paddingTop: `${first * ROW_PX}px` }}>
        {inSight.map(({ identity, state: { onGround, altitude, speed } }, i) => (
          <div
            key={identity.id}
            id={`row-${first + i}`}
            class={emergencyOf(identity) && 'alert'}
            role="row"
            aria-rowindex={first + i + 2}
            aria-selected={first + i === active}
            onClick={() => store.choose({ selected: identity.id })}
          >
            <bdi role="gridcell" class="name">
              {nameOf(identity)}
            </bdi>
            {ownColumns.map(([name]) => (
              <bdi key={name} role="gridcell">
                {String(identity.own?.[name] ?? '')}
              </bdi>
            ))}
            <bdi role="gridcell" class="muted">
              {identity.type ?? identity.kind}
            </bdi>
            {!surface && (
              <span role="gridcell" class="figure">
                {onGround ? 'ground' : altitude !== undefined && altitudeFigure(altitude, units)}
              </span>
            )}
            <span role="gridcell" class="figure">
              {speed !== undefined && speedFigure(speed, units)}
            </span>
            {lookedUp.map(([name]) => (
              <bdi key={name} role="gridcell" class="muted">
                {name === 'military' ? identity.military && 'yes' : fieldValue(identity, name)}
              </bdi>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}

function Headings({
  columns,
  order,
  onSort,
}: {
  columns: Column[];
  order: SortOrder;
  onSort: (order: SortOrder) => void;
}) {
  const direction = order.descending ? 'descending' : 'ascending';
  return (
    <div role="row" class="headings" aria-rowindex={1}>
      {columns.map(([column, heading]) => (
        <span
          key={column}
          role="columnheader"
          class={column === 'altitude' || column === 'speed' ? 'figure' : undefined}
          aria-sort={column === order.column ? direction : undefined}
        >
          <button
            type="button"
            onClick={() => onSort({ column, descending: column === order.column && !order.descending })}
          >
            {heading}
          </button>
        </span>
      ))}
    </div>
  );
}
