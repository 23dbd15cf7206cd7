import { extname } from "node:path";
import { fileURLToPath } from "node:url";

/** The file of one of this folder's scripts: compiled, or the source under tsx. */
export function scriptFile(name: string): string {
  return fileURLToPath(new URL(`./${name}${extname(import.meta.url)}`, import.meta.url));
}

/** The arguments with which Node runs that script. */
export function scriptArguments(name: string): string[] {
  const file = scriptFile(name);
  return file.endsWith(".ts") ? ["--import", import.meta.resolve("tsx"), file] : [file];
}
