// How a route names its nodes. DSR writes every address in full; ADSR brings another codec.

/** A node as a route names it: its address, or an abbreviation, which may fit several nodes. */
export type Name = number;

/** From one node to another. Both ends are always addresses. */
export type Path = readonly Name[];

/** Abbreviations start here, so that none ever equals an address. */
export const FIRST_ABBREVIATION = 1 << 24;

export function isAddress(name: Name): boolean {
  return name < FIRST_ABBREVIATION;
}

// Paths are short and many: `includes` costs a call each time, and a spread twice the memory.

export function names(path: Path, name: Name): boolean {
  for (let i = 0; i < path.length; i++) if (path[i] === name) return true;
  return false;
}

export function extended(path: Path, name: Name): Path {
  const longer = new Array<Name>(path.length + 1);
  for (let i = 0; i < path.length; i++) longer[i] = path[i];
  longer[path.length] = name;
  return longer;
}

export const FAMILIES = {
  ipv4: { addressBytes: 4, ipHeaderBytes: 20 },
  ipv6: { addressBytes: 16, ipHeaderBytes: 40 },
} as const;

export interface AddressCodec {
  readonly addressBytes: number;
  readonly relayBytes: number;
  /** What a Source Route option spends on the destination, which the IP header names too. */
  readonly destinationBytes: number;
  /** The name of a node in the middle of a route. */
  asRelay(name: Name): Name;
  /** Whether two names may stand for one node. */
  mayEqual(a: Name, b: Name): boolean;
}

export class FullAddresses implements AddressCodec {
  readonly relayBytes: number;
  readonly destinationBytes = 0;

  constructor(readonly addressBytes: number) {
    this.relayBytes = addressBytes;
  }

  asRelay(name: Name): Name {
    return name;
  }

  mayEqual(a: Name, b: Name): boolean {
    return a === b;
  }
}
