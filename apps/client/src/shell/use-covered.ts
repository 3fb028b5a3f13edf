import type { Box } from '@datablock/core';
import type { RefObject } from 'preact';
import { useEffect } from 'preact/hooks';
import { useStore } from '../ui/hooks.ts';

/** Panels' boxes are widened to this grid, so that a number which gains a digit seldom costs a new plan. */
const GRID_PX = 8;

function boxOf(element: Element): Box {
  const { left, top, right, bottom } = element.getBoundingClientRect();
  const down = (px: number) => Math.floor(px / GRID_PX) * GRID_PX;
  const up = (px: number) => Math.ceil(px / GRID_PX) * GRID_PX;
  return { left: down(left), top: down(top), w: up(right) - down(left), h: up(bottom) - down(top) };
}

/** Tells the planner where each `.panel` within `root` is, so that no label hides under one. */
export function useCovered(root: RefObject<HTMLElement | null>): void {
  const store = useStore();
  useEffect(() => {
    const element = root.current as HTMLElement;
    const panels = () => [...element.querySelectorAll('.panel')];
    const sizes = new ResizeObserver(() => {
      const covered = panels()
        .filter((panel) => panel.clientWidth > 0)
        .map(boxOf);
      if (JSON.stringify(covered) !== JSON.stringify(store.settings.value.covered)) store.choose({ covered });
    });
    const watchSizes = () => {
      sizes.disconnect();
      for (const watched of [element, ...panels()]) sizes.observe(watched);
    };
    const children = new MutationObserver(watchSizes);
    children.observe(element, { childList: true, subtree: true });
    watchSizes();
    return () => [sizes, children].forEach((observer) => observer.disconnect());
  }, [root, store]);
}
