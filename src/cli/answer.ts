import { InputError } from "../common/failure.ts";
import type { RequestSource } from "../formats/request-source.ts";
import type { Answered } from "../formats/results/result-format.ts";
import { checkParameters, isMapping, resolveParameters } from "../planner/parameters.ts";
import { planRequest } from "../planner/plan.ts";
import type { Settings } from "./settings.ts";

/** Plans a request, or turns the error of reading it into a result. Invalid input is given its file and line. */
export function answer(source: RequestSource | InputError, { configured, forced }: Settings): Answered {
  if (source instanceof InputError) {
    return {
      request: undefined,
      result: { status: "invalid_input", message: source.message, warnings: [], planningTime: 0 },
      parameters: resolveParameters(configured, forced),
    };
  }
  const { request } = source;
  const result = planRequest(request, { spelling: "snake_case", configured, forced });
  const invalid = result.status === "invalid_input";
  const location = invalid ? source.locate(result.field ?? []) : "";
  if (location) result.message = `${location}: ${result.message}`;
  const own = !invalid && isMapping(request) ? checkParameters(request.parameters ?? {}) : undefined;
  return { request, result, parameters: resolveParameters(configured, own, forced) };
}
