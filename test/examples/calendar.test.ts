import fc from 'fast-check';
import { expect, it } from 'vitest';
import { workingTime } from '../../examples/demo/calendar.js';

const WEEK_MS = 7 * 24 * 3600_000;

it('keeps to past working hours, in order, over eight to nine weeks, on any day', () => {
  const nows = fc.integer({ min: Date.UTC(2026, 0), max: Date.UTC(2028, 0) });
  fc.assert(
    fc.property(nows, fc.double({ min: 0, max: 1, noNaN: true }), (now, progress) => {
      const timeAt = workingTime(now);
      const time = new Date(timeAt(progress));
      expect([1, 2, 3, 4, 5]).toContain(time.getDay());
      expect(time.getHours()).toBeGreaterThanOrEqual(9);
      expect(time.getHours()).toBeLessThanOrEqual(17);
      expect(timeAt(progress / 2)).toBeLessThanOrEqual(time.getTime());
      expect(timeAt(1)).toBeLessThan(now);
      expect((now - timeAt(1)) / WEEK_MS).toBeLessThan(3 / 7);
      expect([8, 9]).toContain(Math.round((now - timeAt(0)) / WEEK_MS));
    }),
  );
});
