/** This module lets deck.gl's controller move a camera, which links, keys and followed targets move too. */
import { type Deck, MapController, type MapView, type MapViewState } from '@deck.gl/core';
import { prefersReducedMotion } from '../../store/easing.ts';
import type { Camera } from './camera.ts';

export type ControllerEvent = Parameters<MapController['handleEvent']>[0];

/** The controller is given these events in place of one that it received. `isInstant` turns off their transition. */
export type EventFilter = (event: ControllerEvent) => { events: ControllerEvent[]; isInstant?: boolean };

const INERTIA_MS = 400;

export function controlCamera(deck: Deck<MapView>, camera: Camera, filter: EventFilter): void {
  /** The controller's view state is not clamped or wrapped as the camera's is, or its transitions would break off. */
  let own = camera.viewState;
  let applied = own;
  let [isMoving, isInstant] = [false, false];

  const wasMovedByOthers = () => {
    const keys = camera.following ? (['zoom'] as const) : (['longitude', 'latitude', 'zoom', 'bearing'] as const);
    return keys.some((key) => camera.viewState[key] !== applied[key]);
  };
  /** This also ends any transition. */
  const catchUp = () => deck.setProps({ viewState: (own = applied = camera.viewState) });

  function onViewStateChange({ viewState }: { viewState: MapViewState }): void {
    if (wasMovedByOthers()) return catchUp();
    if (viewState.transitionDuration && !isInstant && !prefersReducedMotion()) return deck.setProps({ viewState });
    camera.move(viewState, own);
    applied = camera.viewState;
    deck.setProps({ viewState: (own = { ...viewState, transitionDuration: 0 }) });
  }

  class FilteredController extends MapController {
    override handleEvent(event: ControllerEvent): boolean {
      const filtered = filter(event);
      isInstant = filtered.isInstant ?? false;
      if (!isMoving || wasMovedByOthers()) catchUp();
      return filtered.events.map((each) => super.handleEvent(each)).includes(true);
    }
  }

  const options = {
    type: FilteredController,
    inertia: INERTIA_MS,
    scrollZoom: { smooth: true },
    dragRotate: camera.rotate !== undefined,
    multiTouchDrag: camera.rotate && ('rotate' as const),
    keyboard: false,
    // Left to itself, the controller keeps the poles off the screen, and so refuses views that links may hold.
    normalize: false,
  };
  deck.setProps({
    controller: options,
    viewState: own,
    onViewStateChange,
    onInteractionStateChange: ({ isDragging, inTransition }) =>
      (isMoving = Boolean(isDragging) || Boolean(inTransition)),
  });
}
