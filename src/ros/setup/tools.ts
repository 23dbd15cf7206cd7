import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "./cache.ts";

/** The embedded ROS 2 cannot run on this kind of machine, whatever is installed. */
export class UnsupportedMachineError extends SetupError {}

const OLDEST_GLIBC_MINOR = 28;
const PYTHON_MINORS = { oldest: 10, newest: 14 };

/** The Debian and Ubuntu package of each program that the set-up runs. */
const PROGRAMS = { python3: "python3", cmake: "cmake", make: "make", "g++": "g++", npm: "npm", flock: "util-linux" };

/** The standard output of a program, or undefined if it is missing or fails. */
function outputOf(command: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

export function checkMachine(): void {
  const glibcMinor = Number(outputOf("getconf", "GNU_LIBC_VERSION")?.split(".")[1] ?? OLDEST_GLIBC_MINOR);
  const isMusl = existsSync("/lib/ld-musl-x86_64.so.1") && !existsSync("/lib64/ld-linux-x86-64.so.2");
  if (process.platform === "linux" && process.arch === "x64" && glibcMinor >= OLDEST_GLIBC_MINOR && !isMusl) return;
  throw new UnsupportedMachineError(
    `The embedded ROS 2 runs on x86-64 Linux with glibc 2.${OLDEST_GLIBC_MINOR} or later, and this is ` +
      `${process.arch} ${process.platform}. Install ROS 2 and source its setup.bash first.`,
  );
}

/** Names every missing tool at once, before minutes are spent on a build that cannot finish. */
export function checkTools(): void {
  const missing = Object.entries(PROGRAMS).filter(([program]) => outputOf(program, "--version") === undefined);
  const include = outputOf("python3", "-c", "import sysconfig; print(sysconfig.get_path('include'))");
  if (include !== undefined) {
    if (!existsSync(join(include, "Python.h"))) missing.push(["Python's headers", "python3-dev"]);
    if (outputOf("python3", "-c", "import ensurepip") === undefined) missing.push(["Python's venv", "python3-venv"]);
  }
  if (missing.length === 0) return;
  throw new SetupError(
    `Setting up ROS 2 needs ${missing.map(([tool]) => tool).join(", ")}. On Debian or Ubuntu:\n` +
      `  sudo apt install ${missing.map(([, debianPackage]) => debianPackage).join(" ")}`,
  );
}

export function checkPythonVersion(): void {
  const minor = Number(outputOf("python3", "-c", "import sys; print(sys.version_info.minor)"));
  const { oldest, newest } = PYTHON_MINORS;
  if (minor >= oldest && minor <= newest) return;
  throw new SetupError(
    `The embedded ROS 2 needs Python 3.${oldest} to 3.${newest}, and python3 is 3.${minor}. Put one of those first in PATH.`,
  );
}
