/**
 * The local search for the point-overlap problem, for labels with any number of candidates: pick a spot that is in
 * conflict, make the move that relieves it most, and list the spots that this puts in conflict. For `minimizeOverlap` a
 * spot is a cell under too many labels, and for the live labeler it is a label that overlaps something.
 */
export interface OverlapModel<Spot, Move> {
  isInConflict(spot: Spot): boolean;
  /** Calls `offer` with moves that could relieve the spot, and with the change in cost that each would make. */
  forEachMove(spot: Spot, offer: (move: Move, change: number) => void): void;
  /** Makes a move, and returns the spots that it may have put in conflict. */
  apply(move: Move): Iterable<Spot>;
  /** Is told that no move relieves the spot, and returns whether the search should go on trying. */
  atLocalMinimum(spot: Spot): boolean;
  /** Is asked before each step whether the search must stop. */
  isOutOfBudget(): boolean;
}

/** Returns whether the search ended because no spot was left to try. */
export function minConflicts<Spot, Move>(
  model: OverlapModel<Spot, Move>,
  spots: Iterable<Spot>,
  random: () => number,
): boolean {
  // This list holds every spot that is to be tried, and some that are no longer in conflict.
  const open: Spot[] = [];
  const listed = new Set<Spot>();
  const list = (spot: Spot) => {
    if (!model.isInConflict(spot) || listed.has(spot)) return;
    listed.add(spot);
    open.push(spot);
  };
  for (const spot of spots) list(spot);

  let best: Move | undefined;
  let bestChange: number;
  const offer = (move: Move, change: number) => {
    // The jitter breaks ties, and so keeps the search out of cycles.
    const jittered = change * (1 + random() / 100);
    if (jittered < bestChange) [best, bestChange] = [move, jittered];
  };
  while (open.length > 0) {
    const i = Math.floor(random() * open.length);
    const spot = open[i];
    if (model.isInConflict(spot)) {
      if (model.isOutOfBudget()) return false;
      [best, bestChange] = [undefined, 0];
      model.forEachMove(spot, offer);
      if (best !== undefined) for (const other of model.apply(best)) list(other);
      if (best !== undefined || model.atLocalMinimum(spot)) continue;
    }
    listed.delete(spot);
    open[i] = open[open.length - 1];
    open.pop();
  }
  return true;
}
