import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Seeded random numbers, so that every failure can be had again from its seed. */
export function randomFrom(seed: number) {
  // Neighbouring seeds give alike first numbers, so they are spread and the first draws dropped.
  const generator = xoroshiro128plus(Math.imul(seed + 1, 0x9e3779b1));
  const unit = () => uniformFloat64(generator);
  for (let draw = 0; draw < 8; draw++) unit();
  const between = (low: number, high: number) => low + (high - low) * unit();
  return {
    between,
    /** Each power of ten is as likely as any other. */
    magnitude: (low: number, high: number) => Math.exp(between(Math.log(low), Math.log(high))),
    integer: (low: number, high: number) => Math.floor(between(low, high + 1)),
    chance: (probability: number) => unit() < probability,
    pick: <Choice>(choices: readonly Choice[]) => choices[Math.floor(unit() * choices.length)],
  };
}

/** The seeds 0 to `count - 1`, for `test.each`. */
export const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed);
