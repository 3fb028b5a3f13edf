import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { asyncScheduler, type BehaviorSubject, throttleTime } from 'rxjs';
import type { Command, Picture, State } from '../state/state.ts';
import type { Units } from './format.ts';

/** Figures that change faster cannot be read. */
const PICTURE_EVERY_MS = 250;

export const StateContext = createContext<State | undefined>(undefined);

export const usePageState = () => useContext(StateContext) as State;

/** A stream's latest value. With `everyMs`, the stream causes a render at most once in that time. */
export function useLatest<Value>(stream: BehaviorSubject<Value>, everyMs?: number): Value {
  const [, setValue] = useState(() => stream.value);
  useEffect(() => {
    const paced = everyMs
      ? stream.pipe(throttleTime(everyMs, asyncScheduler, { leading: true, trailing: true }))
      : stream;
    const subscription = paced.subscribe((next) => setValue(() => next));
    return () => subscription.unsubscribe();
  }, [stream, everyMs]);
  return stream.value;
}

export const usePicture = (): Picture | undefined => useLatest(usePageState().picture, PICTURE_EVERY_MS);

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
