// Walton and Meek, "G1 interpolation with a single Cornu spiral segment": the same curve as `ClothoidFit` finds, but
// from a bracket that is proven to hold exactly one root.
import { findRoot } from "../math/roots.ts";
import { square } from "../math/scalar.ts";
import { advance, endCurvature, type Segment } from "./segment.ts";

/** The clothoid over a chord of length 1. */
export interface CornuSpiral {
  /** An S changes its steering direction on the way, and a C does not. */
  shape: "C" | "S";
  segment: Segment;
  /** The distance from the start at which the curvature is 0. It lies on the segment only for an S; on an arc nowhere. */
  inflection: number;
  /** The angle that the whole spiral turns between its inflection and the flatter end (rad), and its bracket. */
  root: number;
  bracket: readonly [from: number, to: number];
}

/** The piece of the spiral of sharpness pi that turns by `turn` and starts `root` after (1) or before (-1) its inflection. */
function pieceOf(root: number, turn: number, side: 1 | -1): Segment {
  const from = Math.sqrt((2 * root) / Math.PI);
  const to = Math.sqrt((2 * (root + turn)) / Math.PI);
  // Near an arc both are huge, and their difference would lose its digits.
  const length = side > 0 ? (2 * turn) / Math.PI / (from + to) : from + to;
  return { length, curvature: Math.PI * side * from, sharpness: Math.PI };
}

/** For `|leaving| <= arriving`: the angles from the first heading to the chord, and from there to the last. */
function solveNormalised(leaving: number, arriving: number): Omit<CornuSpiral, "inflection"> {
  const turn = leaving + arriving;
  if (leaving === arriving) {
    const length = leaving === 0 ? 1 : leaving / Math.sin(leaving);
    const root = Number.POSITIVE_INFINITY;
    return { shape: "C", segment: { length, curvature: turn / length, sharpness: 0 }, root, bracket: [root, root] };
  }
  const endOf = (root: number, side: 1 | -1) => advance({ x: 0, y: 0, heading: -leaving }, pieceOf(root, turn, side));
  const side = leaving > 0 && endOf(0, 1).y <= 0 ? 1 : -1;
  const ratio = square(square(Math.sin(leaving / 2) / Math.sin(arriving / 2)));
  const bracket: CornuSpiral["bracket"] =
    side > 0
      ? [0, (turn * ratio) / Math.max(1 - ratio, Number.EPSILON)]
      : [Math.max(0, -leaving), Math.PI / 2 - leaving];
  const root = findRoot((tried) => endOf(tried, side).y, ...bracket);
  const scale = 1 / endOf(root, side).x;
  const { length, curvature, sharpness } = pieceOf(root, turn, side);
  const segment = { length: length * scale, curvature: curvature / scale, sharpness: sharpness / square(scale) };
  return { shape: side > 0 ? "C" : "S", segment, root, bracket };
}

/** The clothoid from (0, 0) to (1, 0) with these headings at its ends, each from -pi to pi. */
export function cornuSpiral(startAngle: number, endAngle: number): CornuSpiral {
  const exchanged = Math.abs(startAngle) > Math.abs(endAngle);
  const [leaving, arriving] = exchanged ? [endAngle, -startAngle] : [-startAngle, endAngle];
  const mirror = arriving < 0 ? -1 : 1;
  const spiral = solveNormalised(mirror * leaving, mirror * arriving);
  const curvature = mirror * (exchanged ? endCurvature(spiral.segment) : spiral.segment.curvature);
  const sharpness = mirror * (exchanged ? -1 : 1) * spiral.segment.sharpness;
  const segment = { length: spiral.segment.length, curvature, sharpness };
  return { ...spiral, segment, inflection: sharpness === 0 ? Number.POSITIVE_INFINITY : -curvature / sharpness };
}
