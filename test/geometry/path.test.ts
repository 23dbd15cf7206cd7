import { expect, test } from "vitest";
import { createPath, endPose, pointAt, segmentsBetween } from "../../src/geometry/path.ts";
import { composePose, ORIGIN, relativePose } from "../../src/geometry/pose.ts";
import { advance, poseAfter, poseBefore } from "../../src/geometry/segment.ts";
import { randomFrom, seeds } from "../support/random.ts";

function expectPose(pose, wanted, digits = 11) {
  for (const field of ["x", "y", "heading"]) expect(pose[field]).toBeCloseTo(wanted[field], digits);
}

const randomSegments = (random) =>
  Array.from({ length: 6 }, () => ({
    length: random.between(-4, 4),
    curvature: random.between(-2, 2),
    sharpness: random.pick([0, 1]) * random.between(-2, 2),
  }));

// The Fresnel integrals C and S, from Abramowitz and Stegun, "Handbook of Mathematical Functions", table 7.7.
test.each([
  [0.5, 0.4923442, 0.0647324],
  [1, 0.7798934, 0.4382591],
  [2, 0.4882534, 0.3434157],
  [5, 0.5636312, 0.4991914],
])("the unit clothoid of length %f ends at the Fresnel integrals", (length, x, y) => {
  expectPose(
    advance(ORIGIN, { length, curvature: 0, sharpness: Math.PI }),
    { x, y, heading: (Math.PI * length ** 2) / 2 },
    6,
  );
});

test("reversing with the wheels turned left swings the heading to the right", () => {
  expectPose(advance(ORIGIN, { length: -Math.PI, curvature: 0.5, sharpness: 0 }), {
    x: -2,
    y: 2,
    heading: -Math.PI / 2,
  });
});

test.each(seeds(20))("a path agrees with its segments, cut anywhere or retraced (seed %i)", (seed) => {
  const random = randomFrom(seed);
  const start = { x: 3, y: -2, heading: random.between(-3, 3) };
  const segments = randomSegments(random);
  const path = createPath(start, segments);
  const cut = random.between(0, path.length);
  expectPose(endPose(path), poseAfter(start, segments));
  expectPose(poseAfter(start, segmentsBetween(path, 0, cut)), pointAt(path, cut));
  expectPose(poseAfter(pointAt(path, cut), segmentsBetween(path, cut, path.length)), endPose(path));
  expectPose(poseBefore(endPose(path), segments), start);
  expectPose(composePose(start, relativePose(start, endPose(path))), endPose(path));
});

test("1,000 km of short arcs round a circle close to a micrometre", () => {
  const count = 100_000;
  const radius = 1e6 / (2 * Math.PI);
  const arcs = Array.from({ length: count }, () => ({ length: 1e6 / count, curvature: 1 / radius, sharpness: 0 }));
  const { x, y } = createPath({ x: 1e7, y: 1e7, heading: 3 }, arcs).displacement;
  expect(Math.hypot(x, y)).toBeLessThan(1e-6);
});
