const MODULUS = 2 ** 31 - 1;
const MULTIPLIER = 48271;

/** Seeded normal deviates: Park and Miller's minimal standard generator, through the Box-Muller transform. */
export function normalNoise(seed: number): () => number {
  let state = (seed % (MODULUS - 1)) + 1;
  const uniform = () => {
    state = (state * MULTIPLIER) % MODULUS;
    return state / MODULUS;
  };
  // A small seed's first number is small too, which the logarithm would make an outlier.
  uniform();
  uniform();
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
