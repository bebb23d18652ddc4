// The simulator's inner loop: timers, positions, the radio and the MAC. This folder is AssemblyScript, a strict
// dialect of TypeScript that compiles to WebAssembly. kernel/core.ts loads it and describes what it exports.
import { setUpFingerprint } from './fingerprint';
import { freeAll } from './memory';
import { answers, clock, listed, setUpShared } from './shared';
import { setUpTimers } from './timers';

export { firstHop, hopsBetween, setUpConnectivity } from './connectivity';
export { listAround, setUpCoverage, useTwoRay } from './coverage';
export { closeStation, enableOverhearing, openStation, send, setUpDcf } from './dcf';
export { offer, offerAddress } from './dsr/offer';
export {
  createRouteCache,
  findRoute,
  foundHop,
  learnRoute,
  openRouteCache,
  preferRoute,
  removeLink,
} from './dsr/route-cache';
export { addToFingerprint, fingerprintWord } from './fingerprint';
export { setPresence, setUpMotion, squareBetween, xOf, yOf } from './motion';
export { run } from './run';
export { cancelTimer, isTimerSet, reserveTimers, setTimer } from './timers';
export { setUpTiming } from './timing';

/** Forgets the run before. Each `setUp` must then be called before its part is used. */
export function reset(nodeCount: i32): void {
  freeAll();
  setUpShared(nodeCount);
  setUpTimers();
  setUpFingerprint();
}

export function clockAddress(): usize {
  return changetype<usize>(clock);
}

export function answersAddress(): usize {
  return changetype<usize>(answers);
}

export function listedAddress(): usize {
  return changetype<usize>(listed);
}
