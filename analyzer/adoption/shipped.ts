import type { Adoption, Candidate } from '../analysis.js';

/** Whether a candidate is advice: worth compressing, and not built yet. Safe to load in a browser. */
export function isToBuild({ verdict, shipped }: Pick<Candidate, 'verdict' | 'shipped'>): boolean {
  return verdict === 'compress' && !shipped;
}

/** Marks the candidates that a tool was built for, and puts what is still to build before them. */
export function markShipped(candidates: Candidate[], adoption: readonly Adoption[]): Candidate[] {
  const marked = candidates.map((candidate): Candidate => {
    const built = adoption.find((each) => each.candidate === candidate.id);
    return built ? { ...candidate, shipped: { tool: built.tool } } : candidate;
  });
  return [...marked.filter(isToBuild), ...marked.filter((candidate) => !isToBuild(candidate))];
}
