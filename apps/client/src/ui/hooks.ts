import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { type BehaviorSubject, filter, interval, share, throttle, timer } from 'rxjs';
import type { Store } from '../store/store.ts';
import type { Command, RenderState } from '../store/types.ts';
import type { Units } from './format.ts';

/** Figures that change faster cannot be read. */
const BEAT_MS = 250;
/** All panels that keep changing do so on one beat, so that the page is laid out once for them all. */
const beats = interval(BEAT_MS).pipe(share({ resetOnRefCountZero: false }));

export const StateContext = createContext<Store | undefined>(undefined);

export const usePageState = () => useContext(StateContext) as Store;

/** A stream's latest value. With `everyMs`, the stream causes a render about once in that time. */
export function useLatest<Value>(stream: BehaviorSubject<Value>, everyMs = 0): Value {
  const [, setValue] = useState(() => stream.value);
  useEffect(() => {
    const due = everyMs % BEAT_MS ? timer(everyMs) : beats.pipe(filter((beat) => (beat * BEAT_MS) % everyMs === 0));
    const paced = everyMs ? stream.pipe(throttle(() => due, { leading: true, trailing: true })) : stream;
    const subscription = paced.subscribe((next) => setValue(() => next));
    return () => subscription.unsubscribe();
  }, [stream, everyMs]);
  return stream.value;
}

export const usePicture = (): RenderState | undefined => useLatest(usePageState().picture, BEAT_MS);

export function useUnits(): Units {
  const state = usePageState();
  const { altitudeUnit, speedUnit } = useLatest(state.settings).style;
  return { altitudeUnit, speedUnit, distanceUnit: useLatest(state.preferences).distanceUnit };
}

/** Answers a shortcut on behalf of a panel. */
export function useCommand(name: Command, answer: () => void): void {
  const { commands } = usePageState();
  useEffect(() => {
    const subscription = commands.subscribe((command) => command === name && answer());
    return () => subscription.unsubscribe();
  }, [commands, name, answer]);
}

/** Whether the screen is a phone's, either way up. The style sheets have the same sizes. */
export const isPhone = () => matchMedia('(max-width: 640px), (max-height: 480px)').matches;
