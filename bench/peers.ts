// The CPU time of ns-2 and ns-3 on a reference case, by the drivers in reference/peers.
import { copyFileSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { caseScenario, filesOf } from './cases.js';
import type { Figure } from './figure.js';
import { measure, measureRun, median, scratchPath, type NodeCost } from './measure.js';

const inReference = (path: string): string => fileURLToPath(new URL(`../reference/${path}`, import.meta.url));

const NS3_LIBRARIES = ['core', 'network', 'internet', 'mobility', 'wifi', 'propagation', 'aodv', 'olsr', 'dsdv'];

function ns3Driver(): string {
  const program = scratchPath('ns3');
  const libraries = NS3_LIBRARIES.map((name) => `-lns3-${name}`);
  if (!existsSync(program))
    measure(['g++', '-O2', '-std=c++17', inReference('peers/ns3.cc'), '-o', program, ...libraries]);
  return program;
}

function peerCpu(peer: 'ns2' | 'ns3', name: string, protocol: string): number {
  filesOf(name);
  copyFileSync(inReference('cases.csv'), scratchPath('cases.csv'));
  const setting = peer === 'ns2' ? 'TRACE=none' : `NS3=${ns3Driver()}`;
  const driver = ['bash', inReference('peers/run-case'), scratchPath(''), name, peer, protocol.toUpperCase(), '1'];
  return measure(['env', setting, ...driver]).cpu;
}

/** The peer's CPU time over Hoplab's, which is the median of five runs around the peer's, since machines drift. */
export function speedOver(
  peer: 'ns2' | 'ns3',
  name: string,
  protocol: string,
): Figure & { readonly megabytes: number } {
  const ours = (times: number): NodeCost[] =>
    Array.from({ length: times }, () => measureRun(caseScenario(name, protocol)));
  const [before, theirs, after] = [ours(3), peerCpu(peer, name, protocol), ours(2)];
  const { cpu, megabytes } = median([...before, ...after]);
  return {
    name: `${protocol} on ${name}, against ${peer.replace('ns', 'ns-')}`,
    value: theirs / cpu,
    unit: 'times as fast',
    detail: `${theirs.toFixed(1)} s against ${cpu.toFixed(2)} s, in ${Math.round(megabytes)} MB`,
    megabytes,
  };
}
