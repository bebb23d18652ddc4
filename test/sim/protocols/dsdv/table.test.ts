import { describe, expect, it } from 'vitest';
import { UNREACHABLE } from '../../../../src/sim/protocols/dsdv/messages.js';
import { complete, schema } from '../../../../src/sim/protocols/dsdv/parameters.js';
import { RoutingTable } from '../../../../src/sim/protocols/dsdv/table.js';

const route = (sequence: number, metric: number, destination = 9) => ({ destination, sequence, metric });

/** Has told its neighbours of a route to node 9: 3 hops through node 1. */
function knowing(parameters = {}, sequence = 10) {
  const table = new RoutingTable(complete(schema().parse({ fullDumpShare: 1, triggerOn: 'metric', ...parameters })));
  table.consider(route(sequence, 2), 1, 0);
  expect(table.settle(0)).toBe(true);
  expect(table.fullDump(0)).toEqual([route(sequence, 3)]);
  return table;
}

describe('choosing a route', () => {
  it.each([
    ['a newer number, however long', route(12, 8), 2],
    ['a shorter route with the same number', route(10, 1), 2],
    ['no equally long one', route(10, 2), 1],
    ['no older number, however short', route(8, 0), 1],
    ['newer news that it is broken', route(11, UNREACHABLE), undefined],
  ])('takes %s', (_, offer, nextHop) => {
    const table = knowing();
    table.consider(offer, 2, 1);
    expect(table.nextHop(9)).toBe(nextHop);
  });

  it.each([
    [2 ** 31 - 2, -(2 ** 31)],
    [-2, 0],
  ])('knows that %d comes before %d', (before, after) => {
    const table = knowing({}, before);
    table.consider(route(after, 5), 2, 1);
    table.consider(route(before, 0), 3, 1);
    expect(table.nextHop(9)).toBe(2);
  });
});

describe('a broken route', () => {
  it('is told at once with the next odd number, and only a later number mends it', () => {
    const table = knowing();
    table.consider(route(4, 0, 2), 2, 0);
    table.breakRoutesThrough(1, 5);
    expect(table.settle(5)).toBe(true);
    expect(table.incremental(10)).toEqual([route(11, UNREACHABLE), route(4, 1, 2)]);
    expect([table.consider(route(10, 1), 2, 6), table.consider(route(12, 7), 2, 6)]).toEqual([false, true]);
  });

  it('leaves the full dump in time, but its number is not forgotten', () => {
    const table = knowing();
    table.breakRoutesThrough(1, 0);
    expect([table.fullDump(15).length, table.fullDump(45).length, table.fullDump(46).length]).toEqual([1, 1, 0]);
    expect(table.consider(route(10, 1), 2, 50)).toBe(false);
  });

  it('is answered by a node that has a later number', () => {
    const table = knowing();
    table.consider(route(9, UNREACHABLE), 2, 1);
    expect(table.settle(1)).toBe(true);
    expect(table.incremental(10)).toEqual([route(10, 3)]);
  });
});

describe('settling', () => {
  it('uses a longer route at once, but tells it only after twice the average settling time', () => {
    const table = knowing();
    table.consider(route(12, 4), 2, 15);
    expect(table.nextHop(9)).toBe(2);
    // The first number settled at once, which moves the average from 6 s to 7/8 of that.
    expect(table.dueAt).toBe(15 + 2 * 5.25);
    expect([table.settle(25), table.fullDump(25)]).toEqual([false, [route(10, 3)]]);
    expect([table.settle(25.5), table.incremental(10)]).toEqual([true, [route(12, 5)]]);
  });

  it('triggers nothing when the short route comes in time, and learns how long that took', () => {
    const table = knowing();
    table.consider(route(12, 4), 2, 15);
    table.consider(route(12, 2), 1, 19);
    expect([table.settle(29), table.fullDump(29)]).toEqual([false, [route(12, 3)]]);
    table.consider(route(14, 4), 2, 30);
    expect(table.dueAt).toBe(30 + 2 * (0.875 * 5.25 + 0.125 * 4));
  });

  it('is off with a settlingTime of 0', () => {
    const table = knowing({ settlingTime: 0 });
    table.consider(route(12, 4), 2, 15);
    expect([table.settle(15), table.incremental(10)]).toEqual([true, [route(12, 5)]]);
  });
});

describe('incremental updates', () => {
  it.each([
    ['shorter-route', [false, false, true]],
    ['metric', [false, true, true]],
    ['sequence', [true, true, true]],
  ])(
    'with triggerOn %s, follow a new number, one with a new metric, and a shorter route: %j',
    (triggerOn, expected) => {
      const table = knowing({ triggerOn });
      const triggered = [route(12, 2), route(14, 1), route(14, 0)].map((offer, index) => {
        table.consider(offer, 1, 15 + index);
        return table.settle(15 + index);
      });
      expect(triggered).toEqual(expected);
    },
  );

  it('put changed metrics first, tell a new number once, and give way to a full dump when the metrics do not fit', () => {
    const table = knowing();
    table.consider(route(12, 2), 1, 15);
    for (const destination of [7, 8]) table.consider(route(2, 0, destination), destination, 15);
    const metrics = [route(2, 1, 7), route(2, 1, 8)];
    const updates = [1, 2, 3, 3].map((room) => table.incremental(room));
    expect(updates).toEqual([undefined, metrics, [...metrics, route(12, 3)], metrics]);
  });

  it('give way to a full dump once more than fullDumpShare of the routes changed', () => {
    const table = knowing({ fullDumpShare: 0.5 });
    table.consider(route(2, 0, 7), 7, 15);
    expect(table.incremental(10)).toHaveLength(1);
    table.consider(route(12, 2), 1, 15);
    expect(table.incremental(10)).toBeUndefined();
  });
});
