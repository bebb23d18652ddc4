import { writeFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { chain, flow } from '../../src/testing/topologies.js';
import type { Figure } from '../figure.js';
import { HOPLAB, measure, medianOf, scratchPath } from '../measure.js';

const TIMES = 15;

export async function run(): Promise<Figure[]> {
  const path = scratchPath('startup.yaml');
  const scenario = { duration: 2, mobility: chain(2), routing: { protocol: 'aodv' }, traffic: [flow(0, 1)] };
  writeFileSync(path, stringify({ scenario, replications: 2 }));
  const cpu = (...args: string[]): number => medianOf(TIMES, () => measure([process.execPath, ...args])).cpu;
  const [bare, ours] = [cpu('-e', '0'), cpu(HOPLAB, 'run', path)];
  const detail = `${Math.round(1000 * ours)} ms of CPU against ${Math.round(1000 * bare)} ms`;
  return [{ name: 'Start-up of hoplab run', value: ours / bare, unit: "times bare Node's", most: 5, detail }];
}
