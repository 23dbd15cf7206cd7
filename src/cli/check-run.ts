import { InputError } from "../common/failure.ts";
import { formatValue } from "../common/wording.ts";
import { parseDecimal } from "../formats/decimal.ts";
import { errorAt } from "../formats/file-error.ts";
import { kindOf } from "../formats/file-kind.ts";
import type { Input } from "../formats/input.ts";
import { readStoredResults } from "../formats/results/stored-results.ts";
import { readTrajectoryTable, trajectoryOfTable } from "../formats/tables/trajectory-table.ts";
import { resolveParameters } from "../planner/parameters.ts";
import { vehicleOf } from "../planner/vehicle-of.ts";
import type { Vehicle } from "../vehicle/vehicle.ts";
import { EXIT } from "./exit-status.ts";
import { describePeaks, describeVerdict, type Findings, findingsOfPlan, findingsOfTable } from "./findings.ts";
import { openInput } from "./open-input.ts";
import type { ParameterArguments } from "./options.ts";
import { chooseOutputs, type FormatsByEnding, withOutputFiles } from "./outputs.ts";
import { loadSettings } from "./settings.ts";
import { clearProgress, countOf, printable, showProgress } from "./terminal.ts";

const FINDINGS_FORMATS: FormatsByEnding<(all: readonly Findings[]) => string> = {
  ".json": () => (all) => `${JSON.stringify(all.length === 1 ? all[0] : all)}\n`,
  ".jsonl": () => (all) => all.map((findings) => `${JSON.stringify(findings)}\n`).join(""),
};

/** From so many rows on, checking takes long enough to be announced. */
const MANY_ROWS = 50_000;

export interface CheckArguments extends ParameterArguments {
  file: string;
  out?: string[];
  columns?: string;
  accuracy?: string;
}

async function checkCompactPlan(input: Input, vehicle: Vehicle): Promise<Findings> {
  const { decodeCompactPlan } = await import("../trajectory/compact-decode.ts");
  const bytes = await input.bytes();
  try {
    return findingsOfPlan(input.name, decodeCompactPlan(bytes).trajectory, vehicle);
  } catch (error) {
    throw error instanceof InputError ? errorAt(input.name, undefined, error.message) : error;
  }
}

/** The findings for each trajectory in the file. */
async function checkFile(
  input: Input,
  vehicle: Vehicle,
  columns: string | undefined,
  accuracy: number,
): Promise<Findings[]> {
  const kind = await kindOf(input);
  if (kind === "compact") return [await checkCompactPlan(input, vehicle)];
  if (kind === "table") {
    const table = await readTrajectoryTable(input, columns, accuracy);
    if (table.lines.length >= MANY_ROWS)
      showProgress(`checking ${countOf(table.lines.length, "row")}`, undefined, true);
    return [findingsOfTable(input.name, table, vehicle)];
  }
  if (kind !== "json" && kind !== "jsonl") {
    throw errorAt(
      input.name,
      undefined,
      "this is no trajectory; give a table with t, x and y, a JSON result or a compact plan",
    );
  }
  const all: Findings[] = [];
  for await (const { label, table } of readStoredResults(input, kind)) {
    if (table) all.push(findingsOfTable(label, trajectoryOfTable(table, accuracy), vehicle));
  }
  if (all.length === 0) throw errorAt(input.name, undefined, "no result in it has a trajectory");
  return all;
}

function describe(all: readonly Findings[]): string {
  const [first] = all;
  if (all.length === 1)
    return `${first.source}: ${first.notes.join("\n  ")}\n\n${describePeaks(first)}\n\n${describeVerdict(first)}`;
  const broken = all.filter(({ status }) => status === "broken");
  const lines = broken.map((findings) => `${findings.source}: ${describeVerdict(findings)}`);
  return [...lines, `${all.length} trajectories: ${all.length - broken.length} ok, ${broken.length} broken`].join("\n");
}

/** Does `clotho check`, and returns its exit status. */
export async function runCheck({
  file,
  out = [],
  columns,
  accuracy = "0",
  ...options
}: CheckArguments): Promise<number> {
  if (!(parseDecimal(accuracy) >= 0))
    throw new InputError(`--accuracy is ${formatValue(accuracy)}; it must be metres, 0 or more`);
  const outputs = await chooseOutputs(out, FINDINGS_FORMATS, [file]);
  const { configured, forced } = await loadSettings(options);
  const vehicle = vehicleOf(resolveParameters(configured, forced));
  const all = await checkFile(await openInput(file), vehicle, columns, parseDecimal(accuracy));
  clearProgress();
  const byDefault =
    options.config || options.set ? "" : "\n(these are the default limits; give yours with --config or --set)";
  (out.includes("-") ? process.stderr : process.stdout).write(`${printable(describe(all) + byDefault)}\n`);
  await withOutputFiles(
    outputs.map(({ path }) => path),
    async (files) => {
      for (const [index, output] of files.entries()) await output.write(outputs[index].format(all));
    },
  );
  return all.some(({ status }) => status === "broken") ? EXIT.failed : EXIT.done;
}
