import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type * as z from 'zod';
import {
  type Bundle,
  type Hello,
  NEIGHBOUR_TYPE,
  NOT_NEIGH,
  SYM_LINK,
  SYM_NEIGH,
  type Tc,
  WILL_DEFAULT,
} from '../../../../src/sim/protocols/olsr/messages.js';
import { complete, schema } from '../../../../src/sim/protocols/olsr/parameters.js';
import { Workspace } from '../../../../src/sim/protocols/olsr/workspace.js';

export const SYMMETRIC = SYM_LINK | SYM_NEIGH;

export function example(name: string) {
  return parse(readFileSync(new URL(`../../../../examples/${name}.yaml`, import.meta.url), 'utf8'));
}

export function setupOf() {
  return { workspace: new Workspace(10), willingness: new Map<number, number>() };
}

export function parametersOf(given: z.input<typeof schema> = {}) {
  return complete(schema().parse(given));
}

/** A HELLO with the default times, from the link code of each address. */
export function hello(links: Record<number, number> = {}, rest: Partial<Hello> = {}): Hello {
  const addresses = Object.keys(links).map(Number);
  return {
    sequence: 1,
    validity: 6,
    interval: 2,
    willingness: WILL_DEFAULT,
    addresses,
    codes: Object.values(links),
    reserved: [],
    qualities: [],
    neighbours: { addresses: addresses.filter((to) => (links[to] & NEIGHBOUR_TYPE) !== NOT_NEIGH), costs: [] },
    ...rest,
  };
}

export function tc(originator: number, addresses: number[], rest: Partial<Tc> = {}): Tc {
  return { originator, sequence: 1, ttl: 255, validity: 15, ansn: 1, advertised: { addresses, costs: [] }, ...rest };
}

export function bundle(message?: Hello, tcs: Tc[] = [], sequence = 1): Bundle {
  return { type: 'bundle', sequence, hello: message, tcs };
}
