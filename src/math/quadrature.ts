/** A rule on [0, 1]: the integral of f is the sum of `weights[i] * f(nodes[i])`. */
export interface QuadratureRule {
  nodes: Float64Array;
  weights: Float64Array;
}

/** The Gauss-Legendre rule that is exact for polynomials of degree `2 * count - 1`. */
export function gaussLegendre(count: number): QuadratureRule {
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let index = 0; index < count; index++) {
    // Newton's method on the Legendre polynomial, from the Chebyshev estimate of its root.
    let root = -Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let previous = 1;
      let value = root;
      for (let degree = 2; degree <= count; degree++) {
        [previous, value] = [value, ((2 * degree - 1) * root * value - (degree - 1) * previous) / degree];
      }
      slope = (count * (root * value - previous)) / (root * root - 1);
      root -= value / slope;
    }
    nodes[index] = (1 + root) / 2;
    weights[index] = 1 / ((1 - root * root) * slope * slope);
  }
  return { nodes, weights };
}

/** Integrates a clothoid that turns by up to 2 rad to rounding error. */
export const GAUSS_8 = gaussLegendre(8);
