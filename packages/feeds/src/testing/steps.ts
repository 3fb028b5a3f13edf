import type { Steps } from '../push/large-json.ts';

/** Runs all steps with no pause. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
