/**
 * Splits a row as RFC 4180 has it, and forgives spaces before a quote and stray quotes within a cell.
 * Returns undefined while a quoted cell is still open.
 */
export function splitCells(row: string, separator: string): string[] | undefined {
  const hasQuotes = row.includes('"');
  const cells: string[] = [];
  for (let at = 0; at <= row.length;) {
    let quoted = '';
    while (hasQuotes && row[at] === ' ') at++;
    if (hasQuotes && row[at] === '"') {
      let close = row.indexOf('"', at + 1);
      while (close >= 0 && row[close + 1] === '"') close = row.indexOf('"', close + 2);
      if (close < 0) return undefined;
      quoted = row.slice(at + 1, close).replaceAll('""', '"');
      at = close + 1;
    }
    const next = row.indexOf(separator, at);
    const end = next < 0 ? row.length : next;
    cells.push(quoted + row.slice(at, end));
    at = end + 1;
  }
  return cells;
}

/** An apostrophe keeps a spreadsheet from taking text for a formula. Text that has one already gets another. */
const FORMULA = /^'*[=+\-@]/;

/** Text as a cell of a comma-separated row. */
export function joinCell(text: string): string {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export const withoutApostrophe = (cell: string) => (cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell);
