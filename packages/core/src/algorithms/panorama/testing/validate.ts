/** Checks a panorama's rules pair by pair, on what would be drawn. It shares no code with the algorithms. */
const TOLERANCE = 1e-7;

/** `placed` is `{ x, w, row, left }` for each label that shows. Returns what is wrong. */
export function panoramaFaults(placed, { gap = 0, width = undefined, wrap = false } = {}): string[] {
  const faults: string[] = [];
  const apart = (from, to, otherFrom, otherTo) =>
    to + gap <= otherFrom + TOLERANCE || otherTo + gap <= from + TOLERANCE;
  placed.forEach(({ x, w, row, left }, i) => {
    if (!(left <= x + TOLERANCE && x <= left + w + TOLERANCE)) faults.push(`${i} is off its leader`);
    if (width !== undefined && !wrap && (left < -TOLERANCE || left + w > width + TOLERANCE))
      faults.push(`${i} crosses the border`);
    placed.forEach((other, j) => {
      if (row < 0 !== other.row < 0) return;
      const nearest = wrap ? Math.round((x - other.x) / width) : 0;
      for (const lap of wrap ? [nearest - 1, nearest, nearest + 1] : [0]) {
        if (i === j && lap === 0) continue;
        const shift = lap && lap * width;
        if (row === other.row && !apart(left, left + w, other.left + shift, other.left + other.w + shift))
          faults.push(`${i} overlaps ${j}`);
        if (Math.abs(other.row) > Math.abs(row) && !apart(left, left + w, other.x + shift, other.x + shift))
          faults.push(`the leader of ${j} crosses ${i}`);
      }
    });
  });
  return faults;
}

/** Lists the faults of a result of `labelPanorama`. It does not check that the result is optimal. */
export function faultsOfResult(sites, options, { labels, rows, value }): string[] {
  const placed = sites.flatMap((site, i) => (labels[i] ? { ...site, ...labels[i] } : []));
  const used = [...new Set<number>(placed.map(({ row }) => row))];
  const needsAll = options.rows === undefined || options.shortestLeaders;
  const checks = {
    'a label for each site': labels.length === sites.length,
    'required labels show': sites.every(({ elite }, i) => labels[i] || !(elite || needsAll)),
    'leaders stand where they may': sites.every(
      ({ x, alternatives = [] }, i) => !labels[i] || [x, ...alternatives].includes(labels[i].x ?? x),
    ),
    'rows are allowed': used.every((row) => row < (options.rows ?? Infinity) && row >= -(options.rowsBelow ?? 0)),
    'no row is empty': used.every((row) => row === 0 || row === -1 || used.includes(row - Math.sign(row))),
    'rows are counted': rows === used.length,
    'weights are added': Math.abs(value - placed.reduce((sum, { weight = 1 }) => sum + weight, 0)) < TOLERANCE,
  };
  return [...panoramaFaults(placed, options), ...Object.keys(checks).filter((name) => !checks[name])];
}
