import { checkChoice, checkObject, checkTimeLimit, tooLarge } from '../solver/input.ts';
import { minimizePlyByIlp, roundRelaxation } from './ilp.ts';
import { lowerPlyByLocalSearch } from './local-search.ts';
import { plyOf } from './ply.ts';
import { type Assignment, cornerOf, type OverlapSite, rankedCandidates, readSites, upperLeft } from './sites.ts';

export interface OverlapOptions {
  /** 'ilp' is exact, and 'lp-rounding' within four times the optimum. 'local-search' is the one for everyday use. */
  method: 'upper-left' | 'lp-rounding' | 'local-search' | 'ilp';
  /** One run of the solver may take this many seconds, 30 by default, before the call rejects. */
  timeLimit?: number;
}

export interface OverlapLabeling {
  /** Each site has the top left corner of its label, with y pointing down. */
  corners: [left: number, top: number][];
  /** The ply is the greatest total weight of labels over any one point. */
  ply: number;
  /** Only 'lp-rounding' gives this bound. No placement has a lower ply. */
  lowerBound?: number;
}

/** With more sites than this, the sweep that finds cells may take many seconds. */
const MAX_SITES = 50_000;

/**
 * Puts every label with its site at one of its four corners, so that the ply is low.
 * Rejects a malformed instance, or one too large for its method.
 */
export async function minimizeOverlap(
  sites: readonly OverlapSite[],
  options: OverlapOptions,
): Promise<OverlapLabeling> {
  const given = checkObject(options, 'options');
  const method = checkChoice(given.method, 'method', ['upper-left', 'lp-rounding', 'local-search', 'ilp']);
  const timeLimit = checkTimeLimit(given.timeLimit);
  const checked = readSites(sites);
  if (method !== 'upper-left' && checked.length > MAX_SITES)
    throw tooLarge(method, `it has ${checked.length} sites, and the most is ${MAX_SITES}`);
  const candidates = rankedCandidates(checked);
  const labeling = (assignment: Assignment) => ({
    corners: assignment.map((candidate, site) => cornerOf(checked[site], candidate)),
    ply: plyOf(candidates, assignment),
  });

  switch (method) {
    case 'upper-left':
      return labeling(upperLeft(candidates));
    case 'local-search':
      return labeling(lowerPlyByLocalSearch(candidates).assignment);
    case 'ilp':
      return labeling(await minimizePlyByIlp(candidates, timeLimit));
    case 'lp-rounding': {
      const { assignment, lowerBound } = await roundRelaxation(candidates, timeLimit);
      return { ...labeling(assignment), lowerBound };
    }
  }
}
