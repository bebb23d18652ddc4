import { refuse } from '../sim/problem.js';

/** Reads a setting or a flag, and refuses it by its name. */
export function wholeNumber(name: string, text: string, least: number, most: number): number {
  const value = /^\d+$/.test(text.trim()) ? Number(text) : NaN;
  if (value >= least && value <= most) return value;
  return refuse(name, `is "${text}", but must be a whole number from ${least} to ${most}`);
}
