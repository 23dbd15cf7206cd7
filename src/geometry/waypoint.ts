import type { Point } from "./pose.ts";

/** A point of a rough path. */
export interface Waypoint extends Point {
  /** Where the body faces (rad). With `path.allow_reverse`, headings tell where the robot reverses. */
  heading?: number;
  /** m/s from here to the next waypoint; 0 is a stop here. */
  speedLimit?: number;
  /** Stop here, and stand for this many seconds. */
  dwell?: number;
  /** The corridor's room for the body on each side (m). Widths replace `path.max_deviation`. */
  widthLeft?: number;
  widthRight?: number;
}
