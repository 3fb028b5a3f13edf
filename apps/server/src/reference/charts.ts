import { type Chart, chartCellOf, type LonLat } from '@datablock/core';
import type { DataFolder } from './data-folder.ts';

const emptyChart = (): Chart => ({ runways: [], navaids: [] });

/** Returns a function that gives the chart of a cell. The tables are large, so they wait until a viewer zooms in. */
export function chartsIn(folder: DataFolder): (cell: string) => Promise<Chart> {
  let loading: Promise<Map<string, Chart>> | undefined;

  async function load() {
    const cells = new Map<string, Chart>();
    function chartAt(position: LonLat): Chart {
      const cell = chartCellOf(position);
      const chart = cells.get(cell) ?? emptyChart();
      cells.set(cell, chart);
      return chart;
    }
    for (const runway of (await folder.read('runways')) ?? []) chartAt(runway.ends[0].position).runways.push(runway);
    for (const navaid of (await folder.read('navaids')) ?? []) chartAt(navaid.position).navaids.push(navaid);
    return cells;
  }

  return async (cell) => (await (loading ??= load())).get(cell) ?? emptyChart();
}
