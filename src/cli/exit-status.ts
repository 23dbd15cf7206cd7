import type { PlanResult } from "../planner/result.ts";

/** `failed`: nothing could be planned, or a check did not pass. `bug` is EX_SOFTWARE of sysexits.h. */
export const EXIT = { done: 0, failed: 1, invalidInput: 2, bug: 70 } as const;

export function exitStatusOf(status: PlanResult["status"]): number {
  if (status === "ok" || status === "relaxed") return EXIT.done;
  return status === "invalid_input" ? EXIT.invalidInput : EXIT.failed;
}
