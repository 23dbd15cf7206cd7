import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Seeded random numbers, so that every failure can be had again from its seed. */
export function randomFrom(seed) {
  // Neighbouring seeds give alike first numbers, so they are spread and the first draws dropped.
  const generator = xoroshiro128plus(Math.imul(seed + 1, 0x9e3779b1));
  const unit = () => uniformFloat64(generator);
  for (let draw = 0; draw < 8; draw++) unit();
  const between = (low, high) => low + (high - low) * unit();
  return {
    between,
    /** Each power of ten is as likely as any other. */
    magnitude: (low, high) => Math.exp(between(Math.log(low), Math.log(high))),
    integer: (low, high) => Math.floor(between(low, high + 1)),
    chance: (probability) => unit() < probability,
    pick: (choices) => choices[Math.floor(unit() * choices.length)],
  };
}

/** The seeds 0 to `count - 1`, for `test.each`. */
export const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
