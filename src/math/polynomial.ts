import { findRoot } from "./roots.ts";

/** Coefficients, from the constant term up. */
export type Polynomial = readonly number[];

export function polynomialAt(polynomial: Polynomial, at: number): number {
  let value = 0;
  for (let power = polynomial.length - 1; power >= 0; power--) value = value * at + polynomial[power];
  return value;
}

export const derivativeOf = (polynomial: Polynomial): Polynomial =>
  polynomial.slice(1).map((coefficient, index) => coefficient * (index + 1));

/**
 * Where a polynomial changes sign between two values, in rising order. It is monotonic between the roots of its
 * derivative, so none is missed. A root that it only touches is among the derivative's.
 */
export function signChanges(polynomial: Polynomial, from: number, to: number): number[] {
  if (polynomial.length < 2) return [];
  const edges = [from, ...signChanges(derivativeOf(polynomial), from, to), to];
  const value = (at: number) => polynomialAt(polynomial, at);
  return edges
    .slice(1)
    .flatMap((edge, index) =>
      value(edges[index]) > 0 !== value(edge) > 0 ? [findRoot(value, edges[index], edge)] : [],
    );
}

/** The real roots of `a x^2 + b x + c`, without cancellation. If `a` is 0, one of them is not finite. */
export function quadraticRoots(a: number, b: number, c: number): number[] {
  const discriminant = b * b - 4 * a * c;
  if (!(discriminant >= 0)) return [];
  const half = -(b + (b < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
  return [half / a, c / half];
}
