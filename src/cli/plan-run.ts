import { Input } from "../formats/input.ts";
import { CSV_RESULTS, JSON_RESULTS, JSONL_RESULTS, type ResultFormat } from "../formats/results/result-format.ts";
import type { ParameterArguments } from "./options.ts";
import { chooseOutputs, type FormatsByEnding } from "./outputs.ts";
import { planBatch } from "./plan-batch.ts";
import { loadSettings } from "./settings.ts";

const RESULT_FORMATS: FormatsByEnding<ResultFormat> = {
  ".csv": () => CSV_RESULTS,
  ".json": () => JSON_RESULTS,
  ".jsonl": () => JSONL_RESULTS,
};

export interface PlanArguments extends ParameterArguments {
  file: string;
  out?: string[];
}

/** Does `clotho plan`, and returns its exit status. */
export async function runPlan(options: PlanArguments): Promise<number> {
  const outputs = await chooseOutputs(options.out ?? [], RESULT_FORMATS, [options.file]);
  return planBatch(await Input.open(options.file), await loadSettings(options), outputs);
}
