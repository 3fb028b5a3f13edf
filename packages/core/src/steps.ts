/** Long work is a generator that yields often, so that its caller can let other work run in between. */
export type Steps<Result> = Generator<void, Result, void>;

/** Runs all steps with no pause. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
