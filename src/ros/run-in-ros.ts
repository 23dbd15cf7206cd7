import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { scriptArguments } from "./script.ts";
import type { Environment } from "./setup/cache.ts";

const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs a command on our terminal, passes signals on to it, and returns its exit status as a shell would.
 * A ROS program has to be a new process, because the dynamic loader reads its search path only at the start.
 */
export async function runCommand(command: string, args: string[], env: Environment, tied = false): Promise<number> {
  const child = spawn(command, args, { env, stdio: tied ? [0, 1, 2, "ipc"] : "inherit" });
  const forward = (signal: NodeJS.Signals) => child.kill(signal);
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forward);
  try {
    const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[signal];
  } finally {
    for (const signal of FORWARDED_SIGNALS) process.off(signal, forward);
  }
}

/** Runs one of our nodes. It shuts down by itself if this process is killed. */
export function runExecutable(name: string, args: string[], env: Environment): Promise<number> {
  // These two keep the node's memory down under load. launch/executable.sh.in sets them too.
  const nodeArguments = ["--max-semi-space-size=4", ...scriptArguments("main"), name, ...args];
  return runCommand(process.execPath, nodeArguments, { MALLOC_ARENA_MAX: "2", ...env }, true);
}
