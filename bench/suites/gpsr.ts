// GPSR keeps no state that grows with the network, so ten times the nodes should cost about ten times as much.
import type { Figure } from '../figure.js';
import { measureRun } from '../measure.js';

/** One node in 9000 m² is the density of the random waypoint reference cases. */
function scenario(nodes: number): object {
  const side = Math.round(Math.sqrt(9000 * nodes));
  return {
    duration: 60,
    mobility: { model: 'random-waypoint', nodes, width: side, height: side, maxSpeed: 20, pause: 0 },
    routing: { protocol: 'gpsr' },
    traffic: [{ pattern: 'random-flows', count: 20, rate: 1, size: 64 }],
  };
}

export function run(): Promise<Figure[]> {
  const [small, large] = [1000, 10_000].map((nodes) => measureRun(scenario(nodes), 3));
  return Promise.resolve([
    {
      name: 'CPU of GPSR with 10,000 nodes against 1,000',
      value: large.cpu / small.cpu,
      unit: 'times',
      most: 13,
      detail: `${large.cpu.toFixed(1)} s against ${small.cpu.toFixed(1)} s`,
    },
    { name: 'peak memory of GPSR with 10,000 nodes', value: large.megabytes, unit: 'MB', most: 1000 },
  ]);
}
