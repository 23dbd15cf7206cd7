import { OutOfTime } from "../common/deadline.ts";
import { type Failure, isFailure } from "../common/failure.ts";
import { Judge } from "./judge.ts";

/**
 * Runs a path method so that it need know nothing of comfort or time windows. It shapes a draft under the comfort
 * limits, and under the hard ones only if that fails; the windows are then met on the best draft.
 */
export function shapeThenSchedule(judge: Judge, shape: (judge: Judge) => Failure | undefined): Failure | undefined {
  const { vehicle, windows = [], speedMethod } = judge.rules;
  const comfort = speedMethod.weighsComfort ? undefined : vehicle.comfort;
  if (!comfort && windows.length === 0) return shape(judge);
  let failure: Failure | undefined;
  for (const limits of comfort ? [comfort, vehicle] : [vehicle]) {
    const draft = new Judge({ ...judge.rules, vehicle: limits, windows: [] }, judge.ends);
    try {
      failure = shape(draft) ?? draft.failure;
    } catch (error) {
      // The best so far still counts, if it meets the windows as it is.
      if (error instanceof OutOfTime && draft.best) judge.adopt(draft.best);
      throw error;
    }
    if (!draft.best) continue;
    const adopted = judge.adopt(draft.best);
    if (isFailure(adopted)) failure = adopted;
    else if (adopted.status === "ok" && adopted.comfortShare === 1) break;
  }
  return judge.best ? undefined : failure;
}
