import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Timing } from "../measure.ts";

const here = (file: string) => fileURLToPath(new URL(file, import.meta.url));
const ENVIRONMENT = here("../../node_modules/.cache/clotho-peers");
const PYTHON = `${ENVIRONMENT}/bin/python`;

/** Installs the pinned peers into an environment of their own. It is quick once they are there. */
export function installPeers(): void {
  execFileSync("python3", ["-m", "venv", ENVIRONMENT], { stdio: "inherit" });
  const install = ["install", "--quiet", "--disable-pip-version-check", "--no-deps", "-r", here("requirements.txt")];
  execFileSync(PYTHON, ["-m", "pip", ...install], { stdio: "inherit" });
}

/** Runs one peer's script on the inputs. It answers with its timing, and one result for each input. */
export function runPeer<Result = number>(script: string, inputs: unknown): Timing & { results: Result[] } {
  const options = { input: JSON.stringify(inputs), encoding: "utf8", maxBuffer: 1 << 28 } as const;
  return JSON.parse(execFileSync(PYTHON, ["-B", here(script)], options));
}
