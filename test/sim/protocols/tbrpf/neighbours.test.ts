import { describe, expect, it } from 'vitest';
import { type Hello, listedIn } from '../../../../src/sim/protocols/tbrpf/messages.js';
import { NeighbourTable } from '../../../../src/sim/protocols/tbrpf/neighbours.js';
import { complete, schema } from '../../../../src/sim/protocols/tbrpf/parameters.js';

const hello = (sequence: number, lists: Partial<Hello> = {}): Hello => ({
  sequence,
  request: [],
  reply: [],
  lost: [],
  ...lists,
});

/** The table of node 0. */
function start() {
  const events: string[] = [];
  const table = new NeighbourTable(0, complete(schema().parse({})), {
    linkUp: (neighbour) => events.push(`up ${neighbour}`),
    linkDown: (neighbour) => events.push(`down ${neighbour}`),
  });
  const next = (list: 'request' | 'reply' | 'lost') => [1, 2, 3, 4].map(() => table.nextHello(100)[list]);
  return { table, events, next };
}

/** With a 2-way link to node 1, whose last HELLO came at time 0. */
function linked(sequence = 2) {
  const started = start();
  started.table.receive(hello(sequence - 1), 1, 0);
  started.table.receive(hello(sequence, { request: [0] }), 1, 0);
  expect(started.next('reply')).toEqual(THRICE);
  expect(started.events.splice(0)).toEqual(['up 1']);
  return started;
}

const THRICE = [[1], [1], [1], []];
const NEVER = [[], [], [], []];

describe('neighbour discovery', () => {
  it('asks for a link once it has heard two of three HELLOs, and asks three times', () => {
    const { table, events, next } = start();
    for (const sequence of [1, 4]) table.receive(hello(sequence), 1, sequence);
    expect(next('request')).toEqual(NEVER);
    table.receive(hello(6), 1, 6);
    expect(next('request')).toEqual(THRICE);
    expect(events).toEqual([]);
  });

  it('takes a reply as the end of the handshake', () => {
    const { table, events } = start();
    for (const each of [hello(1), hello(2), hello(3, { reply: [0] })]) table.receive(each, 1, 0);
    expect(events).toEqual(['up 1']);
    expect(listedIn(table.nextHello(100))).toBe(0);
  });

  it('replies again to a neighbour that asks again', () => {
    const { table, events, next } = linked();
    table.receive(hello(3, { request: [0] }), 1, 1);
    expect(next('reply')).toEqual(THRICE);
    expect(events).toEqual([]);
  });

  it.each([2, 254])('bears two missed HELLOs but not three, from HSEQ %d', (sequence) => {
    const { table, events, next } = linked(sequence);
    table.receive(hello((sequence + 3) % 256), 1, 1);
    expect(events).toEqual([]);
    table.receive(hello((sequence + 7) % 256), 1, 2);
    expect(events).toEqual(['down 1']);
    expect(next('lost')).toEqual(THRICE);
  });

  it('loses a silent neighbour after the hold time', () => {
    const { table, events, next } = linked();
    expect(table.expire(2.9)).toBe(3);
    expect(table.expire(3)).toBe(Infinity);
    expect(events).toEqual(['down 1']);
    expect(next('lost')).toEqual(THRICE);
  });

  it('drops a link that the other end lost, without saying so in turn', () => {
    const { table, events, next } = linked();
    table.receive(hello(3, { lost: [0] }), 1, 1);
    expect(events).toEqual(['down 1']);
    expect(next('lost')).toEqual(NEVER);
  });

  it('drops a link that the MAC found broken, once', () => {
    const { table, events, next } = linked();
    expect([table.fail(1), table.fail(1), table.fail(2)]).toEqual([true, false, false]);
    expect(events).toEqual(['down 1']);
    expect(next('lost')).toEqual(THRICE);
  });

  it('keeps for later the changes that a HELLO has no room for', () => {
    const { table } = start();
    for (const from of [1, 2]) for (const sequence of [1, 2]) table.receive(hello(sequence), from, 0);
    expect(Array.from({ length: 7 }, () => table.nextHello(1).request)).toEqual([[1], [1], [1], [2], [2], [2], []]);
  });
});
