import { expect, test } from "vitest";
import { lap } from "../../bench/inputs.ts";
import { plan } from "../../src/index.ts";
import { solveStrictly } from "../../src/speed/optimal/strict.ts";
import { randomFrom } from "../support/random.ts";
import { expectNear, planChecked, problemOf, segmentsThrough } from "../support/speed-problems.ts";
import { MODEL_CAR } from "../support/vehicles.ts";

/** 1,200 clothoids, each about `spacing` metres long, along a winding road. */
function winding(spacing) {
  const random = randomFrom(1);
  let distance = 0;
  const knots = Array.from({ length: 1201 }, () => {
    const knot = [distance, 0.4 * Math.sin(distance / 3) * Math.sin(distance / 7)];
    distance += spacing * random.between(0.5, 1.5);
    return knot;
  });
  return segmentsThrough(knots);
}

test.each([0.01, 0.3, 2])(
  "a long move, timed in sections, is as quick as in one piece (joints every %f m)",
  (spacing) => {
    const segments = winding(spacing);
    const { trajectory } = planChecked({ segments, parameters: MODEL_CAR });
    expectNear(trajectory.duration / solveStrictly(problemOf(segments, MODEL_CAR)).profile.end.time, 1, 0.001);
  },
);

test("its start may be too fast, and its goal moving", () => {
  const request = { start: { speed: 9 }, goal: { speed: 2 }, segments: winding(0.3), parameters: MODEL_CAR };
  for (const warning of planChecked(request, "relaxed").warnings) expect(warning).toMatch(/at t = 0(\.\d+)? s/);
});

test("a move of several spans that is too short for any phase is answered", () => {
  const segments = [
    { length: 2e-10, sharpness: 1 },
    { length: 2e-10, sharpness: -1 },
  ];
  expect(planChecked({ segments }).trajectory.duration).toBeLessThan(0.01);
});

test("a lap whose slowest joint leaves no room at all is still raced, not crawled", () => {
  // At that joint's speed throughout, it takes 183 s.
  expect(
    plan({ ...lap(7, 5000), parameters: { ...lap(7, 5000).parameters, "planning.timeout": 300 } }).trajectory.duration,
  ).toBeLessThan(110);
});
