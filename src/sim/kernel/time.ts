// Time is a whole number of nanoseconds in a double, which is exact for over a hundred days.
export const SECOND = 1e9;

export function toTicks(seconds: number): number {
  return Math.round(seconds * SECOND);
}
