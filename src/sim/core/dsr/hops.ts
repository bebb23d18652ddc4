// A node as a source route names it, in one word: its address, or all ones where only an abbreviation is known, and
// below that the byte by which it is abbreviated.

const ABBREVIATED: u32 = 0xffffff00;

export function abbreviate(hop: u32): u32 {
  return hop | ABBREVIATED;
}

export function isAddress(hop: u32): bool {
  return hop < ABBREVIATED;
}

/** Whether two names may stand for one node. */
export function mayEqual(a: u32, b: u32): bool {
  return bool(i32(a === b) | (i32(u8(a ^ b) === 0) & i32(!isAddress(max(a, b)))));
}

/** Two bits that are the same for names that may be equal. Those of a path's hops rule most paths out unread. */
export function bitsOf(hop: u32): u64 {
  return (u64(1) << (hop & 31)) | (u64(1) << (32 + (((hop & 0xff) * 0x9e3779b1) >> 27)));
}
