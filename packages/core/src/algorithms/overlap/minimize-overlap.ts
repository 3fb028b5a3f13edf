import { checkChoice, checkObject, checkTimeLimit, tooLarge } from '../solver/input.ts';
import { searchLocally } from './local-search.ts';
import { plyOf } from './ply.ts';
import { roundRelaxation, solveExactly } from './programs.ts';
import { type Choice, cornerOf, type OverlapSite, rankedCandidates, readSites, upperLeft } from './sites.ts';

export interface OverlapOptions {
  /** 'ilp' is exact, and 'lp-rounding' within four times the optimum. 'local-search' is the one for everyday use. */
  method: 'upper-left' | 'lp-rounding' | 'local-search' | 'ilp';
  /** Seconds that one run of the solver may take before the call rejects: 30 by default. */
  timeLimit?: number;
}

export interface OverlapLabeling {
  /** By site, with y pointing down. */
  corners: [left: number, top: number][];
  /** The greatest total weight of labels over any one point. */
  ply: number;
  /** From 'lp-rounding': no placement has a lower ply. */
  lowerBound?: number;
}

/** Past this, the sweep that finds cells may take many seconds. */
const MAX_SITES = 50_000;

/**
 * Puts every label with its site at one of its four corners, so that the heaviest pile is light.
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
  const labeling = (choice: Choice) => ({
    corners: choice.map((candidate, site) => cornerOf(checked[site], candidate)),
    ply: plyOf(candidates, choice),
  });

  switch (method) {
    case 'upper-left':
      return labeling(upperLeft(candidates));
    case 'local-search':
      return labeling(searchLocally(candidates).choice);
    case 'ilp':
      return labeling(await solveExactly(candidates, timeLimit));
    case 'lp-rounding': {
      const { choice, lowerBound } = await roundRelaxation(candidates, timeLimit);
      return { ...labeling(choice), lowerBound };
    }
  }
}
