import { fireMacTimer } from './dcf';
import { fire } from './outside';
import { advanceTo, general, mac, now, toTime } from './timers';

/** Fires what is due up to and including `ticks`, but at most `maxEvents`. Tells whether it got there. */
export function run(ticks: f64, maxEvents: i32): bool {
  const until = toTime(ticks);
  for (let fired = 0; fired < maxEvents; fired++) {
    const isMac = mac.first.precedes(general.first.time, general.first.key);
    const heap = isMac ? mac : general;
    const time = heap.first.time;
    if (time > until) {
      advanceTo(max(now, until));
      return true;
    }
    advanceTo(time);
    const timer = heap.first.timer;
    heap.remove(timer);
    if (isMac) fireMacTimer(timer);
    else fire(timer);
  }
  return false;
}
