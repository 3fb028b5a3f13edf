import { type Deck, type DeckProps, type LayersList, MapView } from '@deck.gl/core';
import { BehaviorSubject, firstValueFrom, Subject } from 'rxjs';
import { managedCanvas } from './canvas.ts';
import { fontLoaded } from './text.ts';

/** Stale traffic is dimmed so as not to pass for live. With deck.gl's gamma, this opacity looks like a third. */
export const STALE_OPACITY = 0.1;

/** A surface is a transparent canvas whose layers paint in screen pixels. Its view state serves only its controller. */
export class Surface {
  /** After a resize, the surface is blank or out of place until it is drawn again. */
  readonly resized = new Subject<void>();
  /** There is no Deck while the WebGL context is lost. */
  readonly deck = new BehaviorSubject<Deck<MapView> | undefined>(undefined);

  /** Opens a surface that fills `parent`. Without WebGL, `onError` is told and the promise stays pending. */
  static async open(parent: HTMLElement, props: DeckProps<MapView>, onError: (error: Error) => void): Promise<Surface> {
    const surface = new Surface();
    const ready = Promise.all([firstValueFrom(surface.resized), fontLoaded()]);
    const onResize = () => surface.deck.value && surface.resized.next();
    const viewState = { longitude: 0, latitude: 0, zoom: 0 };
    managedCanvas(parent, { ...props, views: new MapView(), viewState, onResize }, onError).subscribe((deck) => {
      surface.deck.next(deck);
      onResize();
    });
    await ready;
    return surface;
  }

  draw(layers: LayersList): void {
    this.deck.value?.setProps({ layers });
  }
}
