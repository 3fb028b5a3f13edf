import { type PublicFrame, publicFrame } from '@datablock/core';
import { animationFrameScheduler, auditTime, filter, map, merge } from 'rxjs';
import { Surface } from '../drawing/surface.ts';
import type { Picture, State } from '../state/state.ts';
import { paintLabels, paintLeaders } from './labels.ts';
import { showMap } from './map.ts';
import type { Painter } from './painter.ts';
import { targetAt } from './pick.ts';
import { paintSymbols } from './symbols.ts';

declare global {
  interface Window {
    datablock: { frame(): PublicFrame };
  }
}

/** From the bottom up. */
const PAINTERS: Painter[] = [paintLeaders, paintSymbols, paintLabels];
/** Old traffic must not pass for live. deck.gl applies a gamma to opacity, so this looks like a third. */
const STALE_OPACITY = 0.1;

/** The map, and the traffic on a canvas of its own, so that moving targets do not cost a redrawn map. */
export function showScope(root: HTMLDivElement, state: State): void {
  let drawn: Picture | undefined;
  window.datablock = {
    frame: () => (drawn ? publicFrame(drawn.frame, drawn.trafficTime ?? 0, drawn.settings) : { t: 0, targets: [] }),
  };

  const [ground, overlay] = [document.createElement('div'), document.createElement('div')];
  overlay.className = 'overlay';
  overlay.ariaHidden = 'true';
  root.append(ground, overlay);
  new ResizeObserver(() => {
    const { width, height } = root.getBoundingClientRect();
    if (width !== state.view.value.width || height !== state.view.value.height) state.resize(width, height);
  }).observe(root);

  const onError = (error: Error) => state.drawingProblem.next(error.message);
  const onClick = (x: number, y: number) =>
    state.choose({ selected: drawn && targetAt(drawn.frame, x, y)?.target.identity.id });
  showMap(ground, state, { onClick, onError });

  void Surface.open(overlay, onError).then((surface) => {
    // Pictures come in an animation frame, and all else waits for one.
    const otherChanges = merge(state.settings, state.theme, surface.resized).pipe(
      auditTime(0, animationFrameScheduler),
    );
    merge(state.picture, otherChanges)
      .pipe(
        map(() => state.picture.value),
        filter((picture) => picture !== undefined),
      )
      .subscribe((picture) => {
        const scene = { picture, settings: state.settings.value, theme: state.theme.value };
        surface.draw((brush) => PAINTERS.forEach((paint) => paint(brush, scene)), picture.stale ? STALE_OPACITY : 1);
        drawn = picture;
      });
  });
}
