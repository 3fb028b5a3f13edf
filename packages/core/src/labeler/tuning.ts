/**
 * The tuning that the planner's parts share; what sways one part alone opens that part's file.
 * Times are seconds of watching, and lengths are pixels.
 */

/** The span is the time in which typical traffic moves this far, since predictions are worth little beyond. */
export const SPAN_PX = 40;
export const MIN_SPAN_S = 20;
export const MAX_SPAN_S = 240;
/** The horizon is so many spans, and at most so long. A second beyond the span is worth this share of one within. */
export const HORIZON_SPANS = 4;
export const MAX_HORIZON_S = 300;
export const FAR_WORTH = 0.05;
/** What one change of a label costs, in time shown, as a share of the span. */
export const CHANGE_COST = 0.28;
/** When all labels are readable a change costs this much more: it stands out, and one more label adds less. */
export const CALM_WHEN_CLEAR = 2;
/** Where the future is known no stay is cut short by surprise, so shorter ones are worth a change. */
export const FORESEEN_COST = 0.75;
/** No label changes twice within this time unless it must. */
export const DWELL_S = 6;

/** A label takes a slot only with this much room around it, and keeps it down to less, so that noise moves nothing. */
export const ROOM_TO_ENTER_PX = 0.75;
export const ROOM_TO_STAY_PX = 0.15;
/** Paths that are known hold no noise to come. */
export const FORESEEN_ROOM_PX = 0.25;
/** The gap between a target and the inner ring of slots, and between rings while there are few. */
export const RING_PX = 12;
export const MAX_RINGS = 4;
/** The gap of the slots that labels fall back on in a crowd: just clear of the symbol. */
export const TIGHT_RING_PX = 6;

/** The plan reaches this far beyond the screen, so that a pan finds labels in place. */
export const MARGIN_PX = 200;
/** Neighbours that one step may look at. Past that it keeps its promises, and leaves improvement to later steps. */
export const WORK_BUDGET = 150_000;
/** A new view gets more, since what is not placed at once costs a change later. */
export const FIRST_WORK_BUDGET = 600_000;
