import type { Failure, FieldPath } from "../common/failure.ts";
import type { Trajectory } from "../trajectory/sample.ts";

interface Answer {
  /** The request's own. */
  id?: string | number;
  /** Why there is no trajectory, and what to change; empty if there is one. */
  message: string;
  warnings: string[];
  /** The wall time from the parsed request to the verified trajectory (s). */
  planningTime: number;
}

/** With `ok` the promise holds. With `relaxed`, the warnings name each limit that is broken, by how much and where. */
export interface Planned<Kind extends Trajectory = Trajectory> extends Answer {
  status: "ok" | "relaxed";
  trajectory: Kind;
}

export interface Refused extends Answer, Failure {
  trajectory?: undefined;
  /** With `invalid_input`, the keys that lead to the value at fault. */
  field?: FieldPath;
}

export type PlanResult<Kind extends Trajectory = Trajectory> = Planned<Kind> | Refused;
