import type { DefinitionChange } from '../../analyzer/audit/changes/result.js';
import { count, counted } from '../../analyzer/wording.js';
import type { Page } from './page.js';

/** Latest first. Where not all fit, breaking changes go before the others. */
export function addChanges(page: Page, changes: readonly DefinitionChange[], most: number): void {
  if (changes.length === 0) return;
  const breaking = changes.filter((change) => change.breaking);
  const shown = new Set([...breaking, ...changes.filter((change) => !change.breaking)].slice(0, most));
  page.heading(`${counted(changes.length, 'change')} of definitions, ${count(breaking.length)} breaking`);
  for (const change of changes.filter((each) => shown.has(each))) {
    const { at, tool, message, alongside, times } = change;
    const notes = [
      alongside && tool !== undefined && 'the earlier version was still served afterwards',
      times && `${count(times)} such changes`,
    ].filter(Boolean);
    page.add(
      `  ${(at?.slice(0, 10) ?? 'undated').padEnd(10)}  ${change.breaking ? 'breaking' : '        '}  `,
      `${tool === undefined ? '' : `${tool}: `}${message}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`,
      { label: change.breaking ? 'red' : 'dim' },
    );
  }
  if (changes.length > shown.size) page.add('  ', `and ${count(changes.length - shown.size)} more`, { text: 'dim' });
}
