import { InvalidArgumentError } from 'commander';

/** A parser for a flag that takes 0 to `max`. */
export function wholeNumber(max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 0 to ${max}.`);
  };
}
