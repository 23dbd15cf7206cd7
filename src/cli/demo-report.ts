import { resolve } from "node:path";
import type { Document } from "../report/documents.ts";
import type { Entry } from "../report/model.ts";
import { type Output, withOutputFiles, writePieces } from "./outputs.ts";
import { say } from "./terminal.ts";

/** Writes the demo's reports, and names them in full, so that a terminal can open them. */
export async function writeDemoReports(outputs: readonly Output<Document>[], entries: readonly Entry[]): Promise<void> {
  const paths = outputs.map(({ path }) => path);
  await withOutputFiles(paths, async (files) => {
    for (const [index, file] of files.entries()) {
      await writePieces(file, outputs[index].format({ title: "The demo" }, entries));
    }
  });
  for (const path of paths) if (path !== "-") say(`The report is ${resolve(path)}`);
}
