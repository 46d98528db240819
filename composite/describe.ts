import type { Binding, Step, StepBinding } from './steps.js';

function describeSource(source: StepBinding): string {
  return `${source.step} at ${source.path}${source.match ? ` matching /${source.match}/` : ''}`;
}

/** Where an argument comes from, in a few words. With `values` false it gives away nothing that was recorded. */
export function describeBinding(binding: Binding, values = true): string {
  if ('input' in binding) return `input ${binding.input}`;
  if ('value' in binding) return values ? `always ${JSON.stringify(binding.value)}` : 'a constant';
  if ('item' in binding) return binding.item === '$' ? 'each item' : `each item's ${binding.item}`;
  if ('choice' in binding) return `the model's choice: ${binding.choice.reason}`;
  return `from ${describeSource(binding)}`;
}

/** How a step loops or may be replaced, one phrase each. Empty for a plain call. */
export function describeStep(step: Step<Binding>, values = true): string[] {
  const { forEach, until, paging, polling, alternatives = [], skipWhenGiven } = step;
  const phrases = alternatives.map((other) => `or ${other.tool}(${Object.keys(other.arguments).join(', ')})`);
  if (skipWhenGiven) phrases.push(`skipped when ${skipWhenGiven} is given`);
  if (forEach) phrases.push(`for each of ${'input' in forEach ? `input ${forEach.input}` : describeSource(forEach)}`);
  if (until) phrases.push(`until ${until.path} is ${describeBinding(until.equals, values)}`);
  if (paging) phrases.push(`page by page, through ${paging.argument}`);
  if (polling) phrases.push(`again until ${polling.path} is ${values ? polling.until.join(' or ') : 'final'}`);
  return phrases;
}
