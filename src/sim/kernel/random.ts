import { log, scramble } from './math.js';

/** What a run's randomness comes from. */
export interface RunSeed {
  readonly seed: number;
  readonly replication: number;
}

/** One stream of random numbers (xoshiro128**). Streams with different seeds or names are independent. */
export class Random {
  readonly state = new Int32Array(4);

  constructor({ seed, replication }: RunSeed, name: string) {
    const key = `${seed}/${replication}/${name}`;
    for (let word = 0; word < 4; word++) {
      let hash = Math.imul(word + 1, 0x9e3779b9);
      for (let i = 0; i < key.length; i++) hash = scramble(hash ^ key.charCodeAt(i)) + word + 1;
      this.state[word] = hash;
    }
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const s = this.state;
    const scaled = Math.imul(s[1], 5);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    return (this.bits() >>> 0) / 0x1_0000_0000;
  }

  uniform(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** A whole number from 0 up to, but not including, `bound`. */
  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  exponential(mean: number): number {
    return -mean * log(1 - this.next());
  }

  /** Mean 0 and standard deviation 1, by the polar method. */
  normal(): number {
    for (;;) {
      const u = 2 * this.next() - 1;
      const v = 2 * this.next() - 1;
      const s = u * u + v * v;
      if (s > 0 && s < 1) return u * Math.sqrt((-2 * log(s)) / s);
    }
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Shuffles in place, and returns the same array. */
  shuffle<T>(items: T[]): T[] {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }
}
