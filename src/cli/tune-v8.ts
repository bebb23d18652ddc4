// V8's defaults suit a process that lives long and has idle cores. In a run of a second or two, its optimiser then
// takes as long as the simulation does. No flag here changes a result.
import { setFlagsFromString } from 'node:v8';

/** For the V8 of Node 20, on which they were measured. Other versions name them differently. */
const FLAGS = [
  // Optimise later, and callers no later than what they call, which would otherwise be compiled again in each.
  '--interrupt-budget=400000',
  '--max-bytecode-size-for-early-opt=0',
  '--bytecode-size-allowance-per-tick=100000',
  '--max-inlined-bytecode-size-cumulative=500',
  // A small nursery spares a short run its page faults.
  '--semi-space-growth-factor=1',
  '--no-parallel-scavenge',
];

/** After this the nursery may grow, which spares a long run collections. */
const SMALL_NURSERY_MS = 3000;

/** V8 refuses stored bytecode that was made under other flags, so this comes before any is loaded or made. */
export function tuneV8(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  setFlagsFromString(FLAGS.join(' '));
  setTimeout(() => setFlagsFromString('--semi-space-growth-factor=2'), SMALL_NURSERY_MS).unref();
}
