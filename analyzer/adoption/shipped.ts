import type { Adoption, Candidate } from '../analysis.js';

/** Whether a candidate is advice: worth compressing, and not built yet. Safe to load in a browser. */
export function isToBuild({ verdict, shipped }: Pick<Candidate, 'verdict' | 'shipped'>): boolean {
  return verdict === 'compress' && !shipped;
}

/** Marks the candidates that a tool was built for, and puts what is still to build before them. */
export function markShipped(candidates: Candidate[], adoption: readonly Adoption[]): Candidate[] {
  const marked = candidates.map((candidate): Candidate => {
    const built = adoption.find((each) => each.candidate === candidate.id);
    if (!built) return candidate;
    const reason = `It was built as ${built.tool}, so it is no longer advised or counted in the total.`;
    return { ...candidate, shipped: { tool: built.tool }, reason };
  });
  return [...marked.filter(isToBuild), ...marked.filter((candidate) => !isToBuild(candidate))];
}
