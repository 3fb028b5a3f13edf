import { type Kind, speedUnitOf } from '@datablock/core';
import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { type BehaviorSubject, filter, interval, share, type Subscription, throttle, timer } from 'rxjs';
import type { Store } from '../store/store.ts';
import type { Command, RenderState } from '../store/types.ts';
import type { Units } from './format.ts';

/** Numbers that change more often than this cannot be read. */
const TICK_MS = 250;
/** All panels that keep changing share one timer, so that the page is laid out once for them all. */
const ticks = interval(TICK_MS).pipe(share({ resetOnRefCountZero: false }));

export const StoreContext = createContext<Store | undefined>(undefined);

export const useStore = () => useContext(StoreContext) as Store;

/** Returns a stream's latest value. With `everyMs`, the stream causes about one render in that time. */
export function useLatest<Value>(stream: BehaviorSubject<Value>, everyMs = 0): Value {
  const [, setValue] = useState(() => stream.value);
  useSubscription(() => {
    const due = everyMs % TICK_MS ? timer(everyMs) : ticks.pipe(filter((tick) => (tick * TICK_MS) % everyMs === 0));
    const paced = everyMs ? stream.pipe(throttle(() => due, { leading: true, trailing: true })) : stream;
    return paced.subscribe((next) => setValue(() => next));
  }, [stream, everyMs]);
  return stream.value;
}

export const useRenderState = (): RenderState | undefined => useLatest(useStore().renderState, TICK_MS);

/** The unit of speed may depend on the kind of target. */
export function useUnits(kind?: Kind): Units {
  const store = useStore();
  const { style } = useLatest(store.settings);
  return {
    altitudeUnit: style.altitudeUnit,
    speedUnit: speedUnitOf(kind, style),
    distanceUnit: useLatest(store.preferences).distanceUnit,
  };
}

export function useCommand(name: Command, answer: () => void): void {
  const { commands } = useStore();
  useSubscription(() => commands.subscribe((command) => command === name && answer()), [commands, name, answer]);
}

/** The style sheets use these same sizes to tell a phone, held either way up. */
export const isPhone = () => matchMedia('(max-width: 640px), (max-height: 480px)').matches;

/** Subscribes as an effect, and unsubscribes when `inputs` change or the component goes. */
export function useSubscription(subscribe: () => Subscription | undefined, inputs: unknown[]): void {
  useEffect(() => {
    const subscription = subscribe();
    return () => subscription?.unsubscribe();
  }, inputs);
}
