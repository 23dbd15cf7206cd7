import type { Point } from "../geometry/pose.ts";
import type { Line } from "./model.ts";

// A picture needs fewer digits than a controller, and the digits are most of a report's size.

/** A time, a distance or a coordinate, to a ten-thousandth of its unit. */
export const roundFixed = (value: number): number => Math.round(value * 1e4) / 1e4;

/** A plotted value, to five digits; `null` if it is unknown or without bound. */
export const roundValue = (value: number): number | null =>
  Number.isFinite(value) ? Number((Math.round(value * 1e8) / 1e8).toPrecision(5)) : null;

export const lineOf = (points: readonly Point[]): Line => ({
  x: points.map(({ x }) => roundFixed(x)),
  y: points.map(({ y }) => roundFixed(y)),
});
