import { wordsOf } from '../../../composite/effects.js';
import { groupBy } from '../../statistics.js';
import { soleOf } from '../definitions/each-tool.js';
import { some } from '../definitions/phrases.js';
import type { Rule } from '../rule.js';

const capital = (word: string): string => `${word.charAt(0).toUpperCase()}${word.slice(1)}`;

/** Names of one word, and those that set a prefix apart with a second separator, fit no style and are passed over. */
const STYLES = [
  { name: 'snake_case', shape: /^[a-z\d]+(?:_[a-z\d]+)+$/, spell: (words: string[]) => words.join('_') },
  { name: 'kebab-case', shape: /^[a-z\d]+(?:-[a-z\d]+)+$/, spell: (words: string[]) => words.join('-') },
  {
    name: 'camelCase',
    shape: /^[a-z][a-z\d]*[A-Z][a-zA-Z\d]*$/,
    spell: ([first, ...rest]: string[]) => `${first}${rest.map(capital).join('')}`,
  },
  {
    name: 'PascalCase',
    shape: /^[A-Z][a-z\d]+[A-Z][a-zA-Z\d]*$/,
    spell: (words: string[]) => words.map(capital).join(''),
  },
];

export const nameCase: Rule = {
  id: 'name-case',
  reason: 'Among names of mixed case, a model misspells the odd ones.',
  severity: 'info',
  check({ server: { tools } }) {
    if (tools.length < 2) return undefined;
    const [usual, ...others] = [
      ...groupBy(
        tools.map(({ name }) => name),
        (name) => STYLES.find(({ shape }) => shape.test(name)),
      ),
    ]
      .flatMap(([style, names]) => (style ? { style, names } : []))
      .sort((a, b) => b.names.length - a.names.length);
    if (!usual) return [];
    return others.map(({ style, names }) => ({
      tool: soleOf(names),
      message: `${style.name} is used for ${some(names)}, but ${usual.style.name} for ${usual.names.length} of the ${tools.length} tools.`,
      fix: `Rename ${some(names.map((name) => `${name} to ${usual.style.spell(wordsOf(name))}`))}.`,
    }));
  },
};
