import { ADOPTION_FIGURES, hatchDetails, hatchVerdict, replaced } from '../../analyzer/hatches/wording.js';
import { count, percent } from '../../analyzer/wording.js';
import { HATCH_OUTCOMES, NO_HATCHES, UNKNOWN } from '../labels.js';
import { list, table, text } from './markdown-syntax.js';
import type { Report } from './report.js';

export function beforeAndAfter({ adoption }: Report): string[] {
  if (adoption.length === 0) return [];
  const rows = adoption.map((each) => [
    text(each.tool),
    text(replaced(each)),
    ...ADOPTION_FIGURES.map(([, figure]) => text(figure(each))),
  ]);
  return ['## Before and after', table(['Tool', 'For', ...ADOPTION_FIGURES.map(([label]) => label)], rows)];
}

export function escapeHatches({ escapeHatches: hatches }: Report): string[] {
  const heading = '## Escape hatches';
  if (hatches.length === 0) return [heading, NO_HATCHES];
  const outcomes = HATCH_OUTCOMES.map(([, label]) => `${label}:`);
  const rows = hatches.map((hatch) => [
    text(hatch.tool),
    text(hatch.server),
    count(hatch.calls),
    count(hatch.hits),
    percent(hatch.rate),
    ...HATCH_OUTCOMES.map(([key]) => count(hatch.outcomes[key])),
    hatch.direction ?? UNKNOWN,
    hatchVerdict(hatch),
  ]);
  const sections = hatches.flatMap((hatch) => {
    const details = hatchDetails(hatch).map(([label, figure]) => `**${label}** ${text(figure)}`);
    return [
      `### ${hatchVerdict(hatch)}: ${text(hatch.tool)}`,
      text(hatch.evidence.join(' ')),
      ...(details.length > 0 ? [list(details)] : []),
    ];
  });
  return [
    heading,
    table(['Tool', 'Server', 'Calls:', 'Hits:', 'Rate:', ...outcomes, 'Trend', 'Verdict'], rows),
    ...sections,
  ];
}
