import type { Box } from '../geometry/box.ts';
import { clamp } from '../geometry/mercator.ts';
import { type Candidate, CandidateSet, candidateSetOf, pinnedBox } from './candidates.ts';
import { CollisionIndex } from './collision-index.ts';
import { Declutter } from './declutter.ts';
import { intervalsOf } from './intervals.ts';
import type { Label } from './label.ts';
import { DEFAULT_LABELER_OPTIONS, type LabelerOptions } from './options.ts';
import { GLIDE_S, type LabelIntervals } from './placement.ts';
import { ShowAll } from './show-all.ts';
import { Transitions } from './transitions.ts';
import type { Layout, StepWindow } from './window.ts';

/** While the viewer zooms or turns the map, a label that has changed rests for only this many seconds. */
const GESTURE_DWELL_S = 1.2;

/** No prediction is worth looking further ahead than this many seconds, and a longer sweep meets more neighbours. */
const MAX_HORIZON_S = 300;

const sameBox = (a: Box | undefined, b: Box | undefined) =>
  a === b || (a?.left === b?.left && a?.top === b?.top && a?.w === b?.w && a?.h === b?.h);

/** Takes paths, sizes and weights, and gives placements, a step at a time. */
export class Labeler {
  readonly #options: LabelerOptions;
  readonly #index = new CollisionIndex();
  readonly #modes: Record<Layout['mode'], { step(): void }>;
  #lastLayout: Layout | undefined;

  constructor(options: Partial<LabelerOptions> = {}) {
    this.#options = { ...DEFAULT_LABELER_OPTIONS, ...options };
    this.#modes = {
      declutter: new Declutter(this.#index, this.#options),
      all: new ShowAll(this.#index, this.#options),
    };
  }

  /** Returns an independent labeler, which goes on with forks of this one's labels. */
  fork(): Labeler {
    const fork = new Labeler(this.#options);
    fork.#lastLayout = this.#lastLayout;
    return fork;
  }

  /** Changes some of the options for the steps to come. */
  tune(options: Partial<LabelerOptions>): void {
    Object.assign(this.#options, options);
  }

  /** `pace` is the traffic's mean speed in pixels a second, and `lookAhead` the most seconds for which paths are known. */
  horizon(
    { commit, validUntil }: Pick<StepWindow, 'commit' | 'validUntil'>,
    pace: number,
    lookAhead: number,
  ): Pick<StepWindow, 'timescale' | 'end'> {
    const { timescalePx, minTimescale, maxTimescale, horizon, dwell } = this.#options;
    const timescale = clamp(Math.min(pace > 0 ? timescalePx / pace : Infinity, lookAhead), minTimescale, maxTimescale);
    return {
      timescale,
      end: Math.max(commit + Math.min(horizon * timescale, MAX_HORIZON_S, lookAhead), validUntil + dwell),
    };
  }

  /** Replaces the `placement` of each label that changes. */
  step(labels: Label[], layout: Layout, window: StepWindow): void {
    const hasNewRules =
      layout.leader !== this.#lastLayout?.leader ||
      layout.symbols !== this.#lastLayout.symbols ||
      layout.mode !== this.#lastLayout.mode;
    this.#lastLayout = layout;
    for (const label of labels) {
      const { size, shortSize, pin, madeFrom } = label;
      if (hasNewRules || size !== madeFrom?.size || shortSize !== madeFrom.shortSize || pin !== madeFrom.pin)
        makeCandidates(label, layout);
      if (!window.layoutInvalidated || label.isNew) continue;
      label.isStale = true;
      label.reviewAt = -Infinity;
      label.restUntil = Math.min(label.restUntil, label.changedAt + GESTURE_DWELL_S);
    }
    this.#index.update(labels, layout, window);
    this.#modes[layout.mode].step();
    this.#commit();
  }

  /** Returns the presence, conflict and activity intervals of one of the last step's labels. */
  intervalsOf(label: Label): LabelIntervals {
    return intervalsOf(this.#index, label, this.#options);
  }

  #commit(): void {
    const index = this.#index;
    const { commit, userTriggered } = index.window;
    const transitions = new Transitions(index);
    for (const label of index.labels) {
      const shown = label.placement.box;
      // This step has not kept the way clear for a fade or glide that is still under way, so it cuts that short.
      const isBusy = commit < label.busyUntil;
      // A label that gains a line may shrink into the very box that it had.
      const hasNewForm = label.candidate && label.candidate.isShort !== !!label.placement.short;
      if (isBusy || hasNewForm || !sameBox(label.candidate, shown)) {
        const placement = (label.placement = transitions.placement(label, isBusy ? undefined : shown));
        if (placement.box && !shown && index.layout.mode === 'declutter') placement.fadeIn = true;
        label.busyUntil = placement.from || placement.fadeIn ? commit + GLIDE_S : -Infinity;
      }
      if (label.candidate !== label.committed && !label.isNew) {
        label.changedAt = commit;
        label.restUntil = commit + (userTriggered ? GESTURE_DWELL_S : this.#options.dwell);
      }
      if (label.isNew && index.isPresent(label)) label.isNew = false;
      if (label.restUntil <= commit || label.changedAt === commit) label.isStale = false;
      label.committed = label.candidate;
    }
  }
}

/** Gives the label the candidates that suit its sizes or its pin. A label whose text has changed stays on its side. */
function makeCandidates(label: Label, layout: Layout): void {
  const { mode, symbols } = layout;
  const { size, shortSize, pin } = label;
  const whole = pin ? new CandidateSet([pinnedBox(size, pin)], false, symbols) : candidateSetOf(size, false, layout);
  const mayShrink = shortSize && !pin && mode === 'declutter' && (shortSize.w < size.w || shortSize.h < size.h);
  label.sets = mayShrink ? [candidateSetOf(shortSize, true, layout), whole] : [whole];
  label.madeFrom = { size, shortSize, pin };
  const counterpart = (old: Candidate | undefined) => old && (old.isShort ? label.sets[0] : whole).list.at(old.index);
  label.candidate = label.committed = counterpart(label.committed);
}
