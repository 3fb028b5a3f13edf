import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { asyncScheduler, type BehaviorSubject, throttleTime } from 'rxjs';
import type { Picture, State } from '../state/state.ts';

/** Figures that change faster cannot be read. */
const PICTURE_EVERY_MS = 250;

export const StateContext = createContext<State | undefined>(undefined);

export const usePageState = () => useContext(StateContext) as State;

/** A stream's latest value, taken at most once in `everyMs` if that is given. */
export function useLatest<Value>(stream: BehaviorSubject<Value>, everyMs?: number): Value {
  const [value, setValue] = useState(() => stream.value);
  useEffect(() => {
    const paced = everyMs
      ? stream.pipe(throttleTime(everyMs, asyncScheduler, { leading: true, trailing: true }))
      : stream;
    const subscription = paced.subscribe((next) => setValue(() => next));
    return () => subscription.unsubscribe();
  }, [stream, everyMs]);
  return value;
}

export const usePicture = (): Picture | undefined => useLatest(usePageState().picture, PICTURE_EVERY_MS);
