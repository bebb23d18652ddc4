// RFC 4728 §4.3 and §4.4: what keeps a node from saying the same thing twice.
import { AddressMap } from '../../network/address-map.js';
import type { Address } from '../../network/packet.js';
import type { Name } from './addressing.js';
import type { RouteRequest } from './messages.js';

interface Asker {
  /** Its latest requests, overwritten in turn. There are none while the table has forgotten it. */
  readonly keys: number[];
  requests: number;
  /** How many requests the table had taken before its latest. */
  turn: number;
}

/** §4.3: the latest requests of the initiators that asked most recently. */
export class RequestTable {
  private readonly byInitiator = new AddressMap<Asker>();
  private readonly known: Asker[] = [];
  private turns = 0;
  /** The copies of one flood arrive in a row, so most of them need no look-up. */
  private lastInitiator = -1;
  private lastKey = -1;

  constructor(
    private readonly initiators: number,
    private readonly idsEach: number,
  ) {}

  /** Records a request, and says whether it was new. */
  add({ record, id, target }: RouteRequest): boolean {
    const initiator = record[0];
    const key = target * 0x1_0000 + id;
    if (key === this.lastKey && initiator === this.lastInitiator) return false;
    this.lastInitiator = initiator;
    this.lastKey = key;
    return this.record(initiator, key);
  }

  private record(initiator: Address, key: number): boolean {
    const { byInitiator } = this;
    const asker = byInitiator.get(initiator) ?? byInitiator.add(initiator, { keys: [], requests: 0, turn: 0 });
    if (asker.requests === 0) this.admit(asker);
    else if (asker.keys.includes(key)) return false;
    asker.keys[asker.requests++ % this.idsEach] = key;
    asker.turn = this.turns++;
    return true;
  }

  private admit(asker: Asker): void {
    const { known } = this;
    if (known.length < this.initiators) return void known.push(asker);
    let silent = 0;
    for (let i = 1; i < known.length; i++) if (known[i].turn < known[silent].turn) silent = i;
    known[silent].requests = known[silent].keys.length = 0;
    known[silent] = asker;
  }
}

/** Lets a message to one node about one neighbour through once in a period. */
export class Holdoff {
  /** Oldest first. */
  private readonly entries: { readonly to: Address; readonly about: Name; readonly until: number }[] = [];

  constructor(private readonly period: number) {}

  allows(to: Address, about: Name, now: number): boolean {
    const { entries } = this;
    while (entries.length > 0 && entries[0].until < now) entries.shift();
    if (entries.some((entry) => entry.to === to && entry.about === about)) return false;
    entries.push({ to, about, until: now + this.period });
    return true;
  }
}
