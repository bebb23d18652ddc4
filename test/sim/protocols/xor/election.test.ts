import { describe, expect, it } from 'vitest';
import { Election } from '../../../../src/sim/protocols/xor/election.js';
import { xoriSchema } from '../../../../src/sim/protocols/xor/parameters.js';

const OWN = 10;

interface Neighbour {
  id: number;
  leader?: number;
  /** The seconds at which it is heard, from 0 and always unless given. */
  since?: number;
  silent?: [number, number];
}

/** Node 10 hears its neighbours once a second, and elects each time. */
function listen(until: number, neighbours: Neighbour[]) {
  const node = { now: 0, changes: 0, count: () => void node.changes++ };
  const election = new Election(node, OWN, xoriSchema().parse({}));
  let leader;
  for (; node.now <= until; node.now++) {
    for (const { id, leader, since = 0, silent = [0, 0] } of neighbours) {
      if (node.now < since || (node.now >= silent[0] && node.now < silent[1])) continue;
      election.hear({ type: 'hello', source: id, leader });
    }
    leader = election.leader();
  }
  return { leader, changes: node.changes };
}

describe('the election of a Broadcast Group Leader', () => {
  it('R1: chooses nobody until a link has lasted k_est beacons', () => {
    expect(listen(60, []).leader).toBeUndefined();
    expect(listen(48, [{ id: 3, leader: OWN }]).leader).toBeUndefined();
    expect(listen(49, [{ id: 3 }]).leader).toBe(3);
  });

  it('R2: without leaders around, chooses the lowest of the most stable neighbours', () => {
    expect(listen(70, [{ id: 14 }, { id: 12 }, { id: 2, since: 2 }]).leader).toBe(12);
  });

  it('R2: a link one beacon younger ties with the oldest', () => {
    expect(listen(70, [{ id: 14 }, { id: 12 }, { id: 2, since: 1 }]).leader).toBe(2);
  });

  it('R3: chooses itself when a neighbour chose it and the other leaders are higher', () => {
    const neighbours = [
      { id: 3, leader: OWN },
      { id: 12, leader: 12 },
    ];
    expect(listen(70, neighbours).leader).toBe(OWN);
  });

  it('R3: gives way to a lower leader', () => {
    const neighbours = [
      { id: 3, leader: OWN },
      { id: 7, leader: 7 },
    ];
    expect(listen(70, neighbours).leader).toBe(7);
  });

  it('R4: joins the lowest neighbour that is a leader already', () => {
    const neighbours = [{ id: 1, leader: 14 }, { id: 2, leader: 12 }, { id: 12, since: 10 }, { id: 14 }];
    expect(listen(70, neighbours).leader).toBe(12);
  });

  it('R4: passes over a leader that is out of range or whose link is not stable', () => {
    const neighbours = [{ id: 5, leader: 1 }, { id: 6, leader: 14 }, { id: 2, leader: 2, since: 40 }, { id: 14 }];
    expect(listen(70, neighbours).leader).toBe(14);
  });

  it('takes identifier 0 for a leader, and orders 32-bit ones without their sign', () => {
    expect(listen(70, [{ id: 0, leader: 0 }, { id: 1 }]).leader).toBe(0);
    expect(listen(70, [{ id: 0x8000_0000 | 0 }, { id: 99 }]).leader).toBe(99);
  });

  it('keeps a link through a few lost HELLOs, and starts anew after a longer silence', () => {
    expect(listen(70, [{ id: 2, silent: [55, 58] }, { id: 3 }])).toEqual({ leader: 2, changes: 1 });
    expect(listen(70, [{ id: 2, silent: [55, 62] }, { id: 3 }])).toEqual({ leader: 3, changes: 2 });
  });
});
