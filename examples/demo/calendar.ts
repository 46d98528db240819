export const WEEKS = 8;

const OPENS_AT_HOUR = 9;
const CLOSES_AT_HOUR = 17;
/** Longer than any conversation, so that none ends in the future. */
const MARGIN_MS = 15 * 60_000;

/**
 * Maps progress from 0 to 1 onto local working hours: those of `WEEKS` whole weeks, and of this week up to now.
 * What the agents do depends on progress alone, so a seed gives the same calls on any day.
 */
export function workingTime(now: number): (progress: number) => number {
  const last = now - MARGIN_MS;
  const day = new Date(now);
  day.setDate(day.getDate() - ((day.getDay() + 6) % 7) - 7 * WEEKS);
  const days: { opens: number; length: number }[] = [];
  for (; day.setHours(OPENS_AT_HOUR, 0, 0, 0) < last; day.setDate(day.getDate() + 1)) {
    if (day.getDay() === 0 || day.getDay() === 6) continue;
    const opens = day.getTime();
    days.push({ opens, length: Math.min(day.setHours(CLOSES_AT_HOUR), last) - opens });
  }
  const total = days.reduce((sum, { length }) => sum + length, 0);
  return (progress) => {
    let rest = Math.floor(progress * total);
    for (const { opens, length } of days) {
      if (rest <= length) return opens + rest;
      rest -= length;
    }
    throw new RangeError(`progress ${progress} is past 1`);
  };
}
