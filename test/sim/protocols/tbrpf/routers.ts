// TBRPF's routing module on a graph with no radio, so that tests choose the links and the losses.
import { Random } from '../../../../src/sim/kernel/random.js';
import { complete, schema } from '../../../../src/sim/protocols/tbrpf/parameters.js';
import { SourceTree } from '../../../../src/sim/protocols/tbrpf/source-tree.js';
import { Topology } from '../../../../src/sim/protocols/tbrpf/topology.js';
import { Reporter } from '../../../../src/sim/protocols/tbrpf/updates.js';

export type Link = readonly [number, number];

export class Routers {
  now = 0;
  readonly nodes;
  readonly random;

  constructor(count: number, links: readonly Link[], given = {}, seed = 1) {
    const parameters = complete(schema().parse(given));
    this.random = new Random({ seed, replication: 0 }, 'routers');
    this.nodes = Array.from({ length: count }, (_, address) => {
      const topology = new Topology(address, parameters);
      const tree = new SourceTree(topology, parameters);
      return { address, topology, tree, reporter: new Reporter(topology, tree, parameters) };
    });
    for (const link of links) this.join(link);
  }

  join([a, b]: Link) {
    this.nodes[a].topology.linkUp(b);
    this.nodes[b].topology.linkUp(a);
  }

  cut([a, b]: Link) {
    this.nodes[a].topology.linkDown(b);
    this.nodes[b].topology.linkDown(a);
  }

  neighboursOf(address: number) {
    const { neighbours, vertices } = this.nodes[address].topology;
    return neighbours.map((neighbour) => vertices.address[neighbour]);
  }

  believes(address: number, [tail, head]: Link) {
    const { graph, vertices } = this.nodes[address].topology;
    return graph.has(vertices.find(tail), vertices.find(head));
  }

  nextHop(from: number, to: number) {
    return this.nodes[from].tree.nextHop(to, this.now);
  }

  /** One node reports to its neighbours. */
  speak(address: number, kind: 'periodic' | 'differential', loss = 0) {
    const { topology, reporter } = this.nodes[address];
    topology.expire(this.now);
    const updates = reporter.report(kind, this.now);
    for (const neighbour of this.neighboursOf(address)) {
      if (!this.random.chance(loss)) this.nodes[neighbour].topology.receive(updates, address, this.now);
    }
    return updates;
  }

  /** Each node speaks once a second, and every fifth time in full. */
  run(seconds: number, { loss = 0, periodic = true } = {}) {
    for (const end = this.now + seconds; this.now < end; this.now++) {
      for (const { address } of this.random.shuffle([...this.nodes])) {
        this.speak(address, periodic && (this.now + address) % 5 === 0 ? 'periodic' : 'differential', loss);
      }
    }
  }

  /** Pairs whose next hop is not on a shortest path, or that have one without a path. */
  wrongRoutes() {
    return this.nodes.flatMap(({ address: to }) => {
      const hops = new Map([[to, 0]]);
      for (const [at, count] of hops)
        for (const next of this.neighboursOf(at)) if (!hops.has(next)) hops.set(next, count + 1);
      return this.nodes.flatMap(({ address: from }) => {
        const next = this.nextHop(from, to);
        const isRight = next === undefined ? !hops.has(from) : hops.get(next) === hops.get(from)! - 1;
        return from === to || isRight ? [] : [`${from} to ${to} by ${next}`];
      });
    });
  }
}

/** A unit-disk graph in a unit square; it need not be connected. */
export function randomLinks(count: number, range: number, seed: number): Link[] {
  const random = new Random({ seed, replication: 0 }, 'links');
  const places = Array.from({ length: count }, () => [random.next(), random.next()]);
  return places.flatMap(([x, y], a) =>
    places.flatMap(([u, v], b) => (a < b && Math.hypot(x - u, y - v) < range ? [[a, b] as const] : [])),
  );
}
