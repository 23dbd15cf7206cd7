import type { ParameterTable } from "./parameter.ts";

/** What every connector, smoother and speed method says of itself. */
export interface Method {
  /** Its value of `path.connector`, `path.smoother` or `speed.method`. */
  name: string;
  /** What it does, in one line. */
  summary: string;
  /** Authors and title; absent for our own. */
  paper?: string;
  /** The smoothness of its result, such as "G2" or "continuous acceleration". */
  continuity: string;
  /** What it keeps by construction, in a few words. The verifier judges the rest. */
  bounds: string;
  /** Its shape settings, named `<name>.<setting>`. */
  settings?: ParameterTable;
}
