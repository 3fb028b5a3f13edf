import { overlap, SYMBOL_PX } from '@datablock/core';

/** Right of the target or left, and below it or above, in the order in which they are tried. */
// prettier-ignore
const DIRECTIONS = [[1, -1], [-1, -1], [1, 1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];

/**
 * A labeler that knows only the present, by the rule of MapLibre's variable anchors: in a steady order, each label takes
 * the first free one of eight places, and tries its last place first. Like the planner, it keeps off the symbols.
 * It takes each frame's targets, and gives their boxes, relative to them; undefined for a hidden label.
 */
export function frameByFrame(leader) {
  let lastPlaces = new Map();

  function boxAt([right, down], { w, h }) {
    const gap = leader / Math.hypot(right, down);
    return { left: right * gap + ((right - 1) * w) / 2, top: down * gap + ((down - 1) * h) / 2, w, h };
  }

  return (targets) => {
    const half = SYMBOL_PX / 2;
    const taken = targets.map(({ x, y }) => ({ left: x - half, top: y - half, w: SYMBOL_PX, h: SYMBOL_PX }));
    const places = new Map();
    const boxes = targets.map((target) => {
      for (const place of [lastPlaces.get(target.id), ...DIRECTIONS].filter(Boolean)) {
        const box = boxAt(place, target);
        const onScreen = { ...box, left: target.x + box.left, top: target.y + box.top };
        if (taken.some((other) => overlap(onScreen, other))) continue;
        taken.push(onScreen);
        places.set(target.id, place);
        return box;
      }
      return undefined;
    });
    lastPlaces = places;
    return boxes;
  };
}
