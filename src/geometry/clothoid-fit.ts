import { norm, wrapAngle } from "../math/scalar.ts";
import { ClothoidMoments } from "./clothoid-moments.ts";
import { cornuSpiral } from "./cornu-spiral.ts";
import type { Pose } from "./pose.ts";
import type { Segment } from "./segment.ts";

const MOST_STEPS = 12;
/** Newton's method squares the error, so after a step this small only rounding is left. */
const LAST_STEP = 1e-8;
/** rad. No solution bends by more than 16.8, so beyond this Newton's method is lost. */
const MOST_BEND = 20;
/** A clothoid that is this many times longer than its chord is a circle through infinity. */
const LONGEST_DETOUR = 1e6;

/**
 * The one clothoid between two poses, after Bertolazzi and Frego, "G1 fitting with clothoids". Over the chord, its
 * heading at the share t of its length is `startAngle + (turn - bend) t + bend t^2`. One object serves many fits.
 */
export class ClothoidFit {
  /** The distance between the two poses (m), and their headings measured from that line (rad). */
  chord = Number.NaN;
  startAngle = Number.NaN;
  endAngle = Number.NaN;
  /** m */
  length = Number.NaN;
  /** 1/m */
  startCurvature = Number.NaN;
  endCurvature = Number.NaN;
  /** The derivatives of the bend, and of the length's logarithm, by the start and end angles. */
  bendByStart = Number.NaN;
  bendByEnd = Number.NaN;
  stretchByStart = Number.NaN;
  stretchByEnd = Number.NaN;
  /** How many times Newton's method evaluated the curve. */
  steps = 0;
  readonly #moments = new ClothoidMoments();

  /**
   * Tells whether there is a clothoid. There is none if the positions are one, or both poses face straight back.
   * Should Newton's method lose its way from `guess`, it starts again from Walton and Meek's bracketed solution.
   */
  solve(from: Pose, to: Pose, guess = firstBend): boolean {
    const direction = Math.atan2(to.y - from.y, to.x - from.x);
    const startAngle = wrapAngle(from.heading - direction);
    const endAngle = wrapAngle(to.heading - direction);
    this.chord = norm(to.x - from.x, to.y - from.y);
    this.startAngle = startAngle;
    this.endAngle = endAngle;
    this.steps = 0;
    return (
      this.chord > 0 && (this.#refine(guess(startAngle, endAngle)) || this.#refine(bracketedBend(startAngle, endAngle)))
    );
  }

  #refine(first: number): boolean {
    const { startAngle, endAngle } = this;
    const turn = endAngle - startAngle;
    let bend = first;
    for (let iteration = 0; iteration < MOST_STEPS && Math.abs(bend) < MOST_BEND; iteration++) {
      const { cosine0, cosine1, cosine2, sine0, sine1, sine2 } = this.#moments.integrate(startAngle, turn, bend);
      const step = sine0 / (cosine1 - cosine2);
      bend += step;
      this.steps++;
      if (!(Math.abs(step) <= LAST_STEP)) continue;
      const reach = cosine0 + (sine1 - sine2) * step;
      this.length = this.chord / reach;
      this.startCurvature = (turn - bend) / this.length;
      this.endCurvature = (turn + bend) / this.length;
      this.bendByStart = (cosine0 - cosine1) / (cosine1 - cosine2);
      this.bendByEnd = cosine1 / (cosine1 - cosine2);
      this.stretchByStart = ((sine2 - sine1) * this.bendByStart + sine0 - sine1) / reach;
      this.stretchByEnd = ((sine2 - sine1) * this.bendByEnd + sine1) / reach;
      return reach * LONGEST_DETOUR > 1;
    }
    return false;
  }
}

/** The series for small angles, which often needs no second step; elsewhere the paper's fitted guess. */
function firstBend(startAngle: number, endAngle: number): number {
  const product = startAngle * endAngle;
  const squares = startAngle * startAngle + endAngle * endAngle;
  if (squares < 1) return (startAngle + endAngle) * (3 - squares / 14 + (3 * product) / 35);
  const mixed = product / (Math.PI * Math.PI);
  const even = squares / (Math.PI * Math.PI);
  const fourths = even * even - 2 * mixed * mixed;
  const factor = mixed * (0.71622 - 0.458969 * mixed) + even * (0.26106 * mixed - 0.502821) - 0.045854 * fourths;
  return (startAngle + endAngle) * (2.989696 + factor);
}

/** The bend of Walton and Meek's solution. */
export function bracketedBend(startAngle: number, endAngle: number): number {
  const { length, sharpness } = cornuSpiral(startAngle, endAngle).segment;
  return (sharpness * length * length) / 2;
}

const fit = new ClothoidFit();

/** The clothoid that is driven forward from one pose to the other, if there is one. Its end curvatures are results. */
export function fitClothoid(from: Pose, to: Pose, guess = firstBend): Segment | undefined {
  if (!fit.solve(from, to, guess)) return undefined;
  const { length, startCurvature, endCurvature } = fit;
  return { length, curvature: startCurvature, sharpness: (endCurvature - startCurvature) / length };
}
