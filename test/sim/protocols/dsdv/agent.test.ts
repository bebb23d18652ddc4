import { describe, expect, it } from 'vitest';
import { DsdvAgent } from '../../../../src/sim/protocols/dsdv/agent.js';
import { UNREACHABLE, type Update } from '../../../../src/sim/protocols/dsdv/messages.js';
import { complete, schema } from '../../../../src/sim/protocols/dsdv/parameters.js';
import { startRun } from '../../../../src/testing/run.js';
import { ScriptedNode } from '../../../../src/testing/scripted-node.js';
import { chain, flow } from '../../../../src/testing/topologies.js';

const route = (destination: number, sequence: number, metric: number) => ({ destination, sequence, metric });

function scripted(parameters = {}) {
  const node = new ScriptedNode<Update>();
  return { node, agent: new DsdvAgent(node, complete(schema().parse(parameters))) };
}

describe('a DSDV node', () => {
  it('announces itself at once, then dumps its table each interval with the next even number', () => {
    const { node } = scripted({ updateJitter: 0 });
    node.advance(45);
    const [first, ...dumps] = node.sent;
    expect(first.time).toBeLessThan(1.1);
    expect(dumps.map(({ message }) => message)).toEqual([2, 4, 6].map((sequence) => [route(0, sequence, 0)]));
    expect(dumps[2].time - dumps[1].time).toBeCloseTo(15);
  });

  it('splits a large table into packets of at most 1500 bytes, 12 a route', () => {
    const { node, agent } = scripted();
    agent.receive(
      Array.from({ length: 200 }, (_, index) => route(index + 1, 2, index)),
      1,
    );
    node.advance(0.2);
    expect(node.sent.map(({ bytes }) => bytes)).toEqual([122 * 12, 79 * 12]);
  });

  it('keeps triggered updates a second apart', () => {
    const { node, agent } = scripted({ updateInterval: 1e6 });
    for (let destination = 1; destination <= 50; destination++) {
      agent.receive([route(destination, 2, 1)], 1);
      node.advance(0.1);
    }
    expect(node.sent).toHaveLength(5);
  });

  it('loses a neighbour after three intervals of silence', () => {
    const { node, agent } = scripted();
    agent.receive([route(1, 2, 0), route(9, 6, 1)], 1);
    node.advance(44.9);
    expect(agent.nextHop(9)).toBe(1);
    node.advance(1.3);
    expect(agent.nextHop(9)).toBeUndefined();
    expect(node.sent.at(-1)!.message).toContainEqual(route(9, 7, UNREACHABLE));
  });

  it.each([
    [false, ['link-failure'], 1],
    [true, [], undefined],
  ])('with linkLayerFeedback %s, drops %j when the MAC fails', (linkLayerFeedback, reasons, nextHop) => {
    const { node, agent } = scripted({ linkLayerFeedback });
    agent.receive([route(9, 6, 1)], 1);
    agent.linkFailed(node.packet(0, 9), 1);
    expect([node.dropped.map(({ reason }) => reason), agent.nextHop(9)]).toEqual([reasons, nextHop]);
  });

  it('answers news of its own loss with a later even number', () => {
    const { node, agent } = scripted({ updateInterval: 1e6 });
    node.advance(3);
    agent.receive([route(0, 41, UNREACHABLE)], 1);
    node.advance(0.2);
    expect(node.sent.at(-1)!.message).toEqual([route(0, 42, 0)]);
  });

  it('holds the last five packets for a destination until a route comes', () => {
    const { node, agent } = scripted();
    for (let count = 0; count < 6; count++) agent.route(node.packet(0, 9));
    agent.receive([route(9, 2, 3)], 1);
    expect(node.dropped.map(({ reason }) => reason)).toEqual(['buffer-full']);
    expect(node.forwarded.map(({ packet }) => packet.id)).toEqual([1, 2, 3, 4, 5]);
  });
});

describe('DSDV in a network', () => {
  it.each([false, true])('never has a loop while nodes move, with linkLayerFeedback %s', (linkLayerFeedback) => {
    const simulation = startRun({
      duration: 120,
      mobility: { model: 'random-waypoint', nodes: 20, width: 1000, height: 500, maxSpeed: 30, pause: 0 },
      routing: { protocol: 'dsdv', linkLayerFeedback },
      traffic: [{ pattern: 'random-flows', count: 5, rate: 2, size: 64 }],
    });
    const agents = () => Array.from({ length: 20 }, (_, id) => simulation.agentOf(id) as DsdvAgent);
    let longest = 0;
    for (let time = 1; time < 120; time += 0.5) {
      simulation.advanceTo(time);
      const all = agents();
      for (const to of all.keys()) {
        for (const from of all.keys()) {
          let hops = 0;
          for (let at = all[from].nextHop(to); at !== undefined && hops < 20; at = all[at].nextHop(to)) hops++;
          longest = Math.max(longest, hops);
        }
      }
    }
    expect(longest).toBeGreaterThan(3);
    expect(longest).toBeLessThan(20);
  });

  it.each([
    [{ updateJitter: 10 }, {}, /updateJitter.*at most half of updateInterval \(15\)/],
    [{}, { maxFrameSize: 39 }, /maxFrameSize of at least 40/],
  ])('refuses %j on the radio %j', (parameters, radio, message) => {
    const routing = { protocol: 'dsdv', ...parameters };
    const traffic = [flow(0, 1, { size: 4 })];
    expect(() => startRun({ duration: 9, mobility: chain(2), radio, routing, traffic })).toThrow(message);
  });
});
