import { expect, test } from "vitest";
import { minimiseByCoordinates, minimiseBySimplex, minimiseOnInterval } from "../../src/math/minimise.ts";
import { quadraticRoots, signChanges } from "../../src/math/polynomial.ts";
import { solveSystem } from "../../src/math/small-system.ts";
import { expectNear } from "../support/curves.ts";

test("every sign change of a polynomial is found, also with leading zeros", () => {
  expectNear(signChanges([24, -50, 35, -10, 1], 0, 10), [1, 2, 3, 4], 1e-12);
  expectNear(signChanges([-2, 1, 0, 0], 0, 10), [2], 1e-12);
  expect(signChanges([1, 0, 1], -5, 5)).toEqual([]);
});

test("the small root of a quadratic keeps its digits", () => {
  expectNear(quadraticRoots(1e-20, 1, -3)[1], 3, 1e-15);
  expect(quadraticRoots(1, 0, 1)).toEqual([]);
});

test("a search on an interval finds the deeper of two dips", () => {
  expectNear(minimiseOnInterval((x) => Math.min((x - 1) ** 2 + 0.1, (x - 3.3) ** 2), 0, 4, 8, 30).at, 3.3, 1e-5);
});

test("the simplex follows Rosenbrock's valley", () => {
  const { at } = minimiseBySimplex(([x, y]) => (1 - x) ** 2 + 100 * (y - x * x) ** 2, [-1.2, 1], [0.5, 0.5], 400);
  expectNear(at, [1, 1], 1e-4);
});

test("the search by coordinates stops at a forbidden region, and holds an unknown without a step", () => {
  const cost = ([x, y]) => (x > 1 && x < 2 ? Infinity : (x - 3) ** 2 + (y - 1) ** 2);
  expectNear(minimiseByCoordinates(cost, [0, 0], [0.1, 0], 200).at, [1, 0], 0.01);
});

test("a small system is solved, or said to have no root", () => {
  expectNear(
    solveSystem(([x, y]) => [x * x + y * y - 25, x - y - 1], [3, 1], 1e-12),
    [4, 3],
    1e-11,
  );
  expect(solveSystem(([x]) => [x * x + 1], [0.5], 1e-12)).toBeUndefined();
  expect(solveSystem(() => [Number.NaN], [0], 1e-12)).toBeUndefined();
});
