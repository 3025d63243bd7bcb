/** The finaliser of MurmurHash3: a bijection on 32 bits in which each input bit moves half the output. */
function scramble(word: number): number {
  let h = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** A seeded stream (sfc32) for decisions made outside the kernels, and for seeding them. */
export class Random {
  private readonly state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x299f31d0, 0x082efa98);

  /** The stream is a pure function of its keys, such as (seed, purpose, unit index). */
  constructor(...keys: readonly (number | string)[]) {
    for (const character of keys.join("/")) {
      for (let i = 0; i < 4; i++) {
        this.state[i] = scramble(this.state[i] + character.charCodeAt(0)) ^ this.state[(i + 1) & 3];
      }
    }
    for (let i = 0; i < 16; i++) this.bits();
  }

  /** Starts the stream again from four words, which are changed by two more. It is far quicker than a new one. */
  reseed(key: Int32Array, first: number, second: number): void {
    for (let i = 0; i < 4; i++) this.state[i] = scramble(scramble(key[i] + first) ^ second);
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const s = this.state;
    const out = (s[0] + s[1] + s[3]) | 0;
    s[3]++;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + out;
    return out;
  }

  /** Uniform in (0, 1). */
  uniform(): number {
    return ((this.bits() >>> 6) * 0x4000000 + (this.bits() >>> 6) + 0.5) * Number.EPSILON;
  }

  /** Uniform in (0, 1), to the 32 bits that single precision has use for. */
  coarse(): number {
    return (this.bits() + 0.5) / 2 ** 32 + 0.5;
  }

  /** Standard normal, by Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** A whole number from 0 to n - 1, for n up to 2^31. */
  below(n: number): number {
    return (this.uniform() * n) | 0;
  }

  /** Systematic resampling: `count` indices, each drawn in proportion to its weight, in random order. */
  resample(weights: ArrayLike<number>, count: number): Int32Array {
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i];
    const drawn = new Int32Array(count);
    const phase = this.uniform();
    for (let n = 0, i = 0, reached = weights[0]; n < count; n++) {
      while (reached < ((n + phase) / count) * total && i < weights.length - 1) reached += weights[++i];
      const slot = this.below(n + 1);
      drawn[n] = drawn[slot];
      drawn[slot] = i;
    }
    return drawn;
  }
}
