// The storage of a route cache. Every frame that a node overhears offers it two paths, so it is laid out for speed.
import { allocate, Column, column, Table, table } from '../memory';
import { bitsOf, tagOf } from './hops';

/** Slots are searched 32 at a time, by the tags of their first hops. */
export const GROUP_BITS = 5;
const GROUP = 1 << GROUP_BITS;
const TAGGED_HOPS = 4;

@unmanaged
export class Slot {
  /** When it was last used or heard, in seconds. */
  touched: f64;
  /** Counts the cache's writes. */
  written: u64;
  hops: Column<u32>;
  /** 0 while it is empty. */
  length: i32;
  room: i32;

  /** Whether its hops after the first, up to `count`, are those of `run`. */
  continuesAs(run: Column<u32>, count: i32): bool {
    for (let i = 0; i < count; i += 4) {
      const differing = i32x4.bitmask(i32x4.ne(this.hops.four(i), run.four(i)));
      const compared = ((1 << min(count - i, 4)) - 1) & ~i32(i === 0);
      if ((differing & compared) !== 0) return false;
    }
    return true;
  }
}

/** Numbered slots, each empty or holding a run of hops. */
@unmanaged
export class PathSlots {
  slots: Table<Slot>;
  groups: i32;
  /** For each slot, the bits of its hops. */
  bits: Column<u64>;
  /** For each group and each of the first hops, a tag for each slot; 0 where the slot has no such hop. */
  tags: usize;
  writes: u64;

  allocate(size: i32): void {
    this.groups = (size + GROUP - 1) >> GROUP_BITS;
    this.slots = table<Slot>(size);
    this.bits = column<u64>(this.groups * GROUP);
    this.tags = allocate(this.groups * GROUP, TAGGED_HOPS);
  }

  /** A bit for each slot of a group that may agree with a run for as long as both last. */
  alike(group: i32, tags: u32): u32 {
    const at = this.tags + usize(group * GROUP * TAGGED_HOPS);
    return alikeAmong16(at, tags) | (alikeAmong16(at + 16, tags) << 16);
  }

  /** A bit for each slot of a group that has all of `wanted`. */
  having(group: i32, wanted: u64): u32 {
    const at = changetype<usize>(this.bits) + usize(group * GROUP) * sizeof<u64>();
    const all = i64x2.splat(wanted);
    let found: u32 = 0;
    for (let i: usize = 0; i < 4; i++) {
      const from = at + 64 * i;
      const low = i16x8.narrow_i32x4_s(hasAll(v128.load(from), all), hasAll(v128.load(from, 16), all));
      const high = i16x8.narrow_i32x4_s(hasAll(v128.load(from, 32), all), hasAll(v128.load(from, 48), all));
      found |= u32(i16x8.bitmask(i16x8.narrow_i32x4_s(low, high))) << u32(8 * i);
    }
    return found;
  }

  /** Its first hop is `head`, in place of the run's own. */
  write(index: i32, head: u32, run: Column<u32>, length: i32, bits: u64, tags: u32, now: f64): void {
    const slot = this.slots.at(index);
    if (slot.room < length) slot.hops = column<u32>((slot.room = max(16, 1 << (32 - clz(length - 1)))));
    for (let i = 0; i < length; i += 4) slot.hops.putFour(i, run.four(i));
    slot.hops.put(0, head);
    slot.length = length;
    slot.touched = now;
    slot.written = ++this.writes;
    this.file(index, bits, tags);
  }

  /** Keeps the first `length` hops, which may be none. */
  shorten(index: i32, length: i32): void {
    const slot = this.slots.at(index);
    let bits: u64 = 0;
    for (let i = 0; i < length; i++) bits |= bitsOf(slot.hops.at(i));
    slot.length = length;
    this.file(index, bits, length === 0 ? 0 : tagsOf(slot.hops.at(0), slot.hops, length));
  }

  private file(index: i32, bits: u64, tags: u32): void {
    const at = this.tags + usize((index & -GROUP) * TAGGED_HOPS + (index & (GROUP - 1)));
    this.bits.put(index, bits);
    store<u8>(at, tags);
    store<u8>(at, tags >> 8, GROUP);
    store<u8>(at, tags >> 16, 2 * GROUP);
    store<u8>(at, tags >> 24, 3 * GROUP);
  }
}

/** The tags of a run's first hops, the first in the lowest byte. Every run has room for that many. */
export function tagsOf(head: u32, run: Column<u32>, length: i32): u32 {
  const tags = tagOf(head) | (tagOf(run.at(1)) << 8) | (tagOf(run.at(2)) << 16) | (tagOf(run.at(3)) << 24);
  return tags & (u32.MAX_VALUE >> (8 * max(0, TAGGED_HOPS - length)));
}

function alikeAmong16(at: usize, tags: u32): u32 {
  const first = i8x16.eq(v128.load(at), i8x16.splat(i8(tags)));
  const second = agrees(v128.load(at, GROUP), tags >> 8);
  const third = agrees(v128.load(at, 2 * GROUP), tags >> 16);
  const fourth = agrees(v128.load(at, 3 * GROUP), tags >> 24);
  return i8x16.bitmask(v128.and(v128.and(first, second), v128.and(third, fourth)));
}

/** Where the tags are equal, or either is 0. */
function agrees(known: v128, tag: u32): v128 {
  const all = i8x16.splat(i8(tag));
  return i8x16.eq(i8x16.min_u(i8x16.min_u(known, all), v128.xor(known, all)), i8x16.splat(0));
}

function hasAll(bits: v128, wanted: v128): v128 {
  return i64x2.eq(v128.and(bits, wanted), wanted);
}
