import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { turnShape } from "../../src/connect/turns/turn-shape.ts";
import { wordSegments, wordsBetween } from "../../src/connect/turns/words.ts";
import { ORIGIN } from "../../src/geometry/pose.ts";
import { endCurvature, lengthOf, peakCurvature, poseAfter } from "../../src/geometry/segment.ts";
import { wrapAngle } from "../../src/math/scalar.ts";

/** As the literature writes it, such as `L+S+R-`. */
const wordName = ({ letters }) =>
  letters.map(({ side, direction }) => "RSL"[side + 1] + (direction > 0 ? "+" : "-")).join("");

const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((step) => min + ((max - min) * step) / 1e6);
const poses = fc.record({ x: between(-6, 6), y: between(-6, 6), heading: between(-Math.PI, Math.PI) });
const shortest = (words) => Math.min(...words.map((word) => word.length));

describe("continuous-curvature words", () => {
  it("all reach the goal within the limits, with continuous curvature and the length that they state", () => {
    const sharpnesses = fc.constantFrom(0.05, 0.5, 1, 5, 50);
    const property = fc.property(poses, poses, sharpnesses, fc.boolean(), (from, to, sharpness, mayReverse) => {
      const shape = turnShape(1, sharpness);
      return wordsBetween(from, to, shape, mayReverse).every((word) => {
        const segments = wordSegments(word, shape);
        const end = poseAfter(from, segments);
        const curvatures = [0, ...segments.map(endCurvature)];
        return (
          Math.hypot(end.x - to.x, end.y - to.y, wrapAngle(end.heading - to.heading)) < 1e-7 &&
          Math.abs(lengthOf(segments) - word.length) < 1e-9 &&
          Math.abs(curvatures.at(-1)) < 1e-12 &&
          segments.every(
            (segment, index) =>
              (mayReverse || segment.length > 0) &&
              peakCurvature(segment) <= 1 + 1e-9 &&
              Math.abs(segment.sharpness) <= sharpness * (1 + 1e-9) &&
              Math.abs(segment.curvature - curvatures[index]) < 1e-12,
          )
        );
      });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("include the 48 of Dai and Wang, and solve every goal when reversing", () => {
    const classes =
      "L+S+L+ L+S+R+ L+R-L+ L+R-L- L+R+L- L+R+L-R- L+R-L-R+ L+R-S-R- L+R-S-L- L+S+L+R- L+S+R+L- L+R-S-L-R+";
    const swap = (name, one, other) => [...name].map((sign) => ({ [one]: other, [other]: one })[sign] ?? sign).join("");
    const wanted = classes
      .split(" ")
      .flatMap((name) => [name, swap(name, "L", "R")])
      .flatMap((name) => [name, swap(name, "+", "-")]);
    const lists = fc
      .sample(poses, { seed: 2, numRuns: 300 })
      .map((goal) => wordsBetween(ORIGIN, goal, turnShape(1, 2), true));
    expect(new Set(wanted).size).toBe(48);
    expect([...new Set(lists.flat().map(wordName))]).toEqual(expect.arrayContaining(wanted));
    expect(lists.filter((words) => words.length === 0)).toEqual([]);
  });

  // The example of the paper's figures 13 and 14, at a curvature of 1; the lengths are from its formulas.
  it.each([
    [0.5, 7.671975],
    [1, 5.197382],
    [2, 4.138384],
    [5, 3.539328],
    [10, 3.340889],
    [50, 3.18156],
    [Number.POSITIVE_INFINITY, Math.PI],
  ])("approach the Reeds-Shepp length: at a sharpness of %d, L+R-L- is %d m", (sharpness, length) => {
    const words = wordsBetween(ORIGIN, { x: -2, y: -2, heading: 0 }, turnShape(1, sharpness), true);
    expect(shortest(words.filter((word) => wordName(word) === "L+R-L-"))).toBeCloseTo(length, 5);
  });

  it("include no path at all, a bare line and a single turn", () => {
    const shape = turnShape(1, 1);
    const to = (goal, mayReverse = false) => shortest(wordsBetween(ORIGIN, goal, shape, mayReverse));
    expect(to(ORIGIN)).toBe(0);
    expect(to({ x: 0.1, y: 0, heading: 0 })).toBe(0.1);
    expect(to({ x: -0.1, y: 0, heading: 0 }, true)).toBe(0.1);
    expect(to({ x: 0, y: 2 * shape.aside, heading: Math.PI })).toBeCloseTo(Math.PI + 1, 9);
  });
});
