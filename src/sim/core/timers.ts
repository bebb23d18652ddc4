// Time, and what is due. Most events are the MAC's, of which few are pending at once: in a heap of their own they
// never sift past the protocols' thousands of timers.
import { Heap, NEVER } from './heap';
import { clock, nodeCount } from './shared';

export const SECOND = 1e9;
/** Later than any run, and earlier than an empty heap. */
const LATEST = NEVER - 1;

/** In ticks. */
export let now: i64 = 0;
export let mac: Heap = changetype<Heap>(0);
export let general: Heap = changetype<Heap>(0);
let order: u64 = 0;

export function setUpTimers(): void {
  advanceTo(0);
  order = 0;
  mac = Heap.create();
  mac.reserve(2 * nodeCount);
  general = Heap.create();
}

export function seconds(): f64 {
  return clock.at(1);
}

export function advanceTo(time: i64): void {
  now = time;
  clock.put(0, f64(time));
  clock.put(1, f64(time) / SECOND);
}

/** From a double, which may be infinite. */
export function toTime(ticks: f64): i64 {
  return min(i64(ticks), LATEST);
}

export function setMacTimer(timer: i32, time: i64): void {
  mac.set(timer, time, order++);
}

export function reserveTimers(count: i32): void {
  general.reserve(count);
}

export function setTimer(timer: i32, ticks: f64): void {
  general.set(timer, toTime(ticks), order++);
}

export function cancelTimer(timer: i32): void {
  general.remove(timer);
}

export function isTimerSet(timer: i32): bool {
  return general.has(timer);
}
