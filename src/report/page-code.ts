import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";

/** The folder `page`, bundled for the browser. */
export interface PageCode {
  script: string;
  style: string;
}

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** The build bundles the page. Run from source, it is bundled now. */
export async function loadPageCode(): Promise<PageCode> {
  if (!import.meta.url.endsWith(".ts")) {
    return { script: await readFile(beside("page.js"), "utf8"), style: await readFile(beside("page.css"), "utf8") };
  }
  const { build } = await import("esbuild");
  const entryPoints = [beside("page/main.ts")];
  const { outputFiles } = await build({ entryPoints, bundle: true, outfile: "page.js", write: false });
  const textOf = (ending: string) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? "";
  return { script: textOf(".js"), style: textOf(".css") };
}
