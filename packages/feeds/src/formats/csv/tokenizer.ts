/**
 * The tokenizer follows RFC 4180, but tolerates spaces before a quote and stray quotes within a cell. It returns
 * undefined if the row ends within a quoted cell. A space as the separator stands for any run of blanks.
 */
export function tokenizeRow(row: string, separator: string): string[] | undefined {
  if (separator === ' ') return row.match(/"[^"]*"|\S+/g)?.map((cell) => cell.replace(/^"(.*)"$/, '$1')) ?? [];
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

/** A leading apostrophe prevents formula injection in spreadsheets. Text that already has one gets another. */
const FORMULA = /^'*[=+\-@]/;

export function escapeCsvCell(text: string): string {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export const unescapeFormula = (cell: string) => (cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell);
