import { Table, table } from './memory';
import { nodeCount } from './shared';

/** What a node knows of the medium. It fills one cache line. */
@unmanaged
export class Carrier {
  /** When the last signal that the node senses or sends will end. */
  busyUntil: i64;
  lockEnd: i64;
  /** The sender of the frame that it is locked on: itself while it sends, and `~sender` if it is deaf. */
  lock: i32;
  /** 1 while the node backs off. */
  contends: i32;
  nav: i64;
  navBeforeLock: i64;
  /** The sender of the signal that ends last, where that outlasts the lock. */
  tail: i64;
  /** While it backs off: when the first of its remaining slots begins, and how many they are. */
  countsFrom: i64;
  slots: i64;

  /** `busyUntil` and `lockEnd`, in one store. */
  setBothEnds(ends: v128): void {
    v128.store(changetype<usize>(this), ends);
  }
}

export let carriers: Table<Carrier> = changetype<Table<Carrier>>(0);

export function setUpCarriers(): void {
  carriers = table<Carrier>(nodeCount);
}
