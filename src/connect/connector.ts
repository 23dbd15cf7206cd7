import type { Failure } from "../common/failure.ts";
import type { Method } from "../common/method.ts";
import type { Judge } from "../trajectory/judge.ts";
import type { State } from "../vehicle/vehicle.ts";

/** The stage from one state to another. */
export interface Connector extends Method {
  /**
   * Offers courses to the judge, whose rules hold the vehicle, the objective and the deadline, and whose best is the
   * result. A failure that is returned counts only if the judge accepted nothing.
   */
  connect(start: State, goal: State, judge: Judge): Failure | undefined;
}
