import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker, type WorkerOptions } from "node:worker_threads";

// The scripts of this folder run compiled, or as source under tsx.
const ENDING = extname(import.meta.url);
const IS_SOURCE = ENDING === ".ts";

const scriptUrl = (name: string) => new URL(`./${name}${ENDING}`, import.meta.url);

/** The arguments with which Node runs a script. */
export function scriptArguments(name: string): string[] {
  const file = fileURLToPath(scriptUrl(name));
  return IS_SOURCE ? ["--import", import.meta.resolve("tsx"), file] : [file];
}

export function startThread(name: string, options: WorkerOptions): Worker {
  if (!IS_SOURCE) return new Worker(scriptUrl(name), options);
  // Threads do not inherit the loader.
  const [loader, script] = [import.meta.resolve("tsx/esm/api"), scriptUrl(name)].map((url) => JSON.stringify(url));
  return new Worker(`import(${loader}).then((tsx) => (tsx.register(), import(${script})))`, { ...options, eval: true });
}
