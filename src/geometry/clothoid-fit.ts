import { GAUSS_8 } from "../math/quadrature.ts";
import { norm, wrapAngle } from "../math/scalar.ts";
import type { Pose } from "./pose.ts";
import type { Segment } from "./segment.ts";

const MOST_STEPS = 12;
/** Newton's method squares the error, so after a step this small only rounding is left. */
const LAST_STEP = 1e-8;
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

  /** Tells whether there is a clothoid. There is none if the positions are one, or both poses face straight back. */
  solve(from: Pose, to: Pose): boolean {
    const { nodes, weights } = GAUSS_8;
    const direction = Math.atan2(to.y - from.y, to.x - from.x);
    const startAngle = wrapAngle(from.heading - direction);
    const endAngle = wrapAngle(to.heading - direction);
    const turn = endAngle - startAngle;
    let bend = firstBend(startAngle, endAngle);
    for (let iteration = 0; iteration < MOST_STEPS; iteration++) {
      // The moments of the heading's cosine and sine: their integrals times 1, t and t^2.
      let cosine0 = 0;
      let cosine1 = 0;
      let cosine2 = 0;
      let sine0 = 0;
      let sine1 = 0;
      let sine2 = 0;
      const parts = Math.ceil(Math.max((Math.abs(turn) + Math.abs(bend)) / 2, Math.sqrt(2 * Math.abs(bend)), 1));
      for (let part = 0; part < parts; part++) {
        for (let node = 0; node < nodes.length; node++) {
          const share = (part + nodes[node]) / parts;
          const angle = startAngle + share * (turn - bend + bend * share);
          const cosine = (weights[node] / parts) * Math.cos(angle);
          const sine = (weights[node] / parts) * Math.sin(angle);
          cosine0 += cosine;
          cosine1 += cosine * share;
          cosine2 += cosine * share * share;
          sine0 += sine;
          sine1 += sine * share;
          sine2 += sine * share * share;
        }
      }
      const step = sine0 / (cosine1 - cosine2);
      bend += step;
      if (!(Math.abs(step) < 10)) break;
      if (Math.abs(step) > LAST_STEP) continue;
      const reach = cosine0 + (sine1 - sine2) * step;
      this.chord = norm(to.x - from.x, to.y - from.y);
      this.startAngle = startAngle;
      this.endAngle = endAngle;
      this.length = this.chord / reach;
      this.startCurvature = (turn - bend) / this.length;
      this.endCurvature = (turn + bend) / this.length;
      this.bendByStart = (cosine0 - cosine1) / (cosine1 - cosine2);
      this.bendByEnd = cosine1 / (cosine1 - cosine2);
      this.stretchByStart = ((sine2 - sine1) * this.bendByStart + sine0 - sine1) / reach;
      this.stretchByEnd = ((sine2 - sine1) * this.bendByEnd + sine1) / reach;
      return this.chord > 0 && reach * LONGEST_DETOUR > 1;
    }
    return false;
  }
}

/** The series for small angles, which often needs no second step; elsewhere the paper's fitted guess. */
function firstBend(startAngle: number, endAngle: number): number {
  const product = startAngle * endAngle;
  const squares = startAngle * startAngle + endAngle * endAngle;
  if (squares < 1) return (startAngle + endAngle) * (3 - squares / 14 + (3 * product) / 35);
  const scale = Math.PI * Math.PI;
  return (startAngle + endAngle) * (3.070645 + (0.947923 * product - 0.673029 * squares) / scale);
}

const fit = new ClothoidFit();

/** The clothoid that is driven forward from one pose to the other, if there is one. Its end curvatures are results. */
export function fitClothoid(from: Pose, to: Pose): Segment | undefined {
  if (!fit.solve(from, to)) return undefined;
  const { length, startCurvature, endCurvature } = fit;
  return { length, curvature: startCurvature, sharpness: (endCurvature - startCurvature) / length };
}
