import { expect, test } from "vitest";
import { gaussLegendre } from "../../src/math/quadrature.ts";
import { findRoot, narrowDown } from "../../src/math/roots.ts";
import { CompensatedSum, lastIndexAtMost, wrapAngle } from "../../src/math/scalar.ts";
import { SkylineMatrix } from "../../src/math/skyline.ts";
import { randomFrom, seeds } from "../support/random.ts";

test.each([2, 3, 8, 20])("Gauss quadrature with %i nodes is exact up to its degree", (count) => {
  const { nodes, weights } = gaussLegendre(count);
  for (let power = 0; power < 2 * count; power++) {
    const integral = nodes.reduce((total, node, index) => total + weights[index] * node ** power, 0);
    expect(integral).toBeCloseTo(1 / (power + 1), 14);
  }
});

test("a root is found to rounding, also where the function is flat at one end", () => {
  expect(findRoot(Math.cos, 0, 3)).toBeCloseTo(Math.PI / 2, 14);
  expect(findRoot((x) => x ** 9 - 1e-27, 0, 100)).toBeCloseTo(1e-3, 14);
});

test("without a change of sign, the end with the smaller residual is returned", () => {
  expect(findRoot((x) => x + 1, 0, 5)).toBe(0);
});

test("narrowing down ends on the side that passes", () => {
  const found = narrowDown((x) => x >= 0.3, 1, 0, 20);
  expect(found).toBeGreaterThanOrEqual(0.3);
  expect(found).toBeLessThan(0.3 + 1e-6);
});

test("a compensated sum keeps terms that a plain one loses", () => {
  const total = new CompensatedSum();
  for (const term of [1e16, 1, -1e16, 1]) total.add(term);
  expect(total.value).toBe(2);
});

test("angles wrap, and rising lists are searched", () => {
  expect(wrapAngle(7)).toBeCloseTo(7 - 2 * Math.PI, 14);
  expect([-1, 0, 1, 2, 9].map((value) => lastIndexAtMost([0, 2, 2, 5], value))).toEqual([0, 0, 0, 2, 3]);
});

test.each(seeds(10))("a skyline system with rows of any length is solved (seed %i)", (seed) => {
  const random = randomFrom(seed);
  const size = 25;
  const firstColumns = Int32Array.from({ length: size }, (_, row) => random.integer(0, row));
  const matrix = new SkylineMatrix(firstColumns);
  const solution = Array.from({ length: size }, () => random.between(-1, 1));
  const right = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let column = firstColumns[row]; column <= row; column++) {
      const value = column === row ? random.pick([-size, size]) : random.between(-1, 1);
      matrix.add(column, row, value);
      right[row] += value * solution[column];
      if (column !== row) right[column] += value * solution[row];
    }
  }
  matrix.factor();
  matrix.solve(right);
  for (let row = 0; row < size; row++) expect(right[row]).toBeCloseTo(solution[row], 12);
});
