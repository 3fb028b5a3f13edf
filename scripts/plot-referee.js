// Plots the referee's declutter tables, given on standard input, as docs/images/coverage-and-calm.svg.
import { readFileSync, writeFileSync } from 'node:fs';

const COLORS = { ours: '#178a9b', sticky: '#e5624f', stateless: '#b98a1d', incumbent: '#7a62c9', fixed: '#6b7785' };
const [PANEL, LEFT, TOP, WIDTH, HEIGHT] = [230, 44, 34, 172, 170];

const scenes = readFileSync(0, 'utf8')
  .split(/^(?=\w+, declutter)/m)
  .filter((text) => /^\w+, declutter/.test(text))
  .map((text) => ({
    name: text.split(',')[0],
    rows: text
      .split('\n')
      .map((line) => line.split('│').map((cell) => cell.trim()))
      .filter((cells) => Object.hasOwn(COLORS, cells[1] ?? ''))
      .map(([, who, shown, , , changes]) => ({ who, shown: Number(shown), changes: Number(changes) })),
  }));
if (scenes.length === 0) throw new Error("Expected the referee's output for declutter mode on standard input");

const text = (x, y, words, more = '') => `<text x="${x}" y="${y}" ${more}>${words}</text>`;

function panel({ name, rows }, i) {
  const [mostChanges, mostShown] = ['changes', 'shown'].map(
    (key) => Math.ceil(11 * Math.max(...rows.map((row) => row[key]))) / 10,
  );
  const dots = rows.map(({ who, shown, changes }) => {
    const [x, y] = [(WIDTH * changes) / mostChanges, HEIGHT * (1 - shown / mostShown)].map((px) => px.toFixed(1));
    return `<circle cx="${x}" cy="${y}" r="${who === 'ours' ? 7 : 4.5}" fill="${COLORS[who]}"/>`;
  });
  return [
    `<g transform="translate(${i * PANEL + LEFT} ${TOP})"><path d="M0 0V${HEIGHT}H${WIDTH}" fill="none" stroke="#98a2ad"/>`,
    text(0, -14, name, 'font-weight="bold"'),
    text(-5, 8, `${Math.round(100 * mostShown)}%`, 'text-anchor="end"'),
    text(-5, HEIGHT + 14, 0, 'text-anchor="end"'),
    text(WIDTH, HEIGHT + 14, mostChanges, 'text-anchor="end"'),
    text(WIDTH / 2, HEIGHT + 30, 'changes a label and minute', 'text-anchor="middle"'),
    text(-HEIGHT / 2, -12, 'labels shown', 'transform="rotate(-90)" text-anchor="middle"'),
    ...dots,
    '</g>',
  ].join('\n');
}

const legend = Object.entries(COLORS).map(
  ([who, color], i) =>
    `<circle cx="${LEFT + 110 * i}" cy="262" r="5" fill="${color}"/>${text(LEFT + 110 * i + 10, 266, who === 'ours' ? 'datablock' : who)}`,
);
const size = `0 0 ${scenes.length * PANEL} 284`;
writeFileSync(
  new URL('../docs/images/coverage-and-calm.svg', import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${size}" font-family="sans-serif" font-size="12" fill="#1c2733">
<rect width="100%" height="100%" fill="#fff"/>
${[...scenes.map(panel), ...legend].join('\n')}
</svg>
`,
);
