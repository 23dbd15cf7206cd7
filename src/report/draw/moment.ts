import type { Pose } from "../../geometry/pose.ts";
import { clamp, lastIndexAtMost } from "../../math/scalar.ts";
import type { Column, Trace } from "../model.ts";

/** A place between two rows of a trace. */
export interface Moment {
  row: number;
  share: number;
}

/** Where a rising column, such as time or distance, has a value. */
export function momentAt(rising: readonly number[], value: number): Moment {
  const row = lastIndexAtMost(rising, value);
  const step = (rising[row + 1] ?? rising[row]) - rising[row];
  return { row, share: step > 0 ? clamp((value - rising[row]) / step, 0, 1) : 0 };
}

/** NaN where it is not known. */
export function valueAt(column: Column, { row, share }: Moment): number {
  const here = column[row] ?? Number.NaN;
  return here + share * ((column[row + 1] ?? here) - here);
}

export const poseAt = ({ x, y, heading }: Trace, moment: Moment): Pose => ({
  x: valueAt(x, moment),
  y: valueAt(y, moment),
  heading: valueAt(heading, moment),
});
