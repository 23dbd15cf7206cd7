import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

/** `npm test` builds it first. */
export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** Starts the built command. `done` gives its status, its signal and what it printed. */
export function startClotho(args, { cwd = undefined, input = "", nodeOptions = [] } = {}) {
  const child = spawn(process.execPath, [...nodeOptions, MAIN, ...args], { cwd });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (printed[name] += data));
  // The command may refuse its input before it has read all of it.
  child.stdin.on("error", () => {}).end(input);
  return { child, done: once(child, "close").then(([status, signal]) => ({ status, signal, ...printed })) };
}

export const runClotho = (args, options?) => startClotho(args, options).done;
