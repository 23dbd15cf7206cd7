import { cpus } from "node:os";
import { Bench } from "tinybench";

/** Milliseconds for one call. */
export interface Timing {
  median: number;
  percentile99: number;
}

/** Times `run` on the inputs in turn, after a warm-up. */
export function measure<Input>(inputs: readonly Input[], run: (input: Input) => unknown, seconds = 2): Timing {
  let next = 0;
  const rounds = { iterations: inputs.length, warmupIterations: inputs.length };
  const bench = new Bench({ ...rounds, time: 1000 * seconds, warmupTime: 1000 * seconds, throws: true });
  bench.add("", () => void run(inputs[next++ % inputs.length]), { async: false });
  const [{ result }] = bench.runSync();
  if (result.state !== "completed") throw new Error(`The measurement ended ${result.state}`);
  return { median: result.latency.p50, percentile99: result.latency.p99 };
}

export const seeded = <Input>(count: number, make: (seed: number) => Input): Input[] =>
  Array.from({ length: count }, (_, seed) => make(seed));

export const hardware = (): string => `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`;

/** Three significant digits. */
export const figure = (value: number): string => String(Number(value.toPrecision(3)));

/** Prints one row of a Markdown table. */
export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(...cells: string[]): void {
  printRow(...cells);
  console.log(`|${"---|".repeat(cells.length)}`);
}
