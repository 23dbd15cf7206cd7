import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** `CLOTHO_CHROMIUM`, or one on the path, or else the one that an npm package ships (Linux on x86-64). */
async function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const installed = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  return process.env.CLOTHO_CHROMIUM ?? installed ?? (await import("@sparticuz/chromium")).default.executablePath();
}

export async function launchBrowser() {
  return chromium.launch({ executablePath: await findChromium(), args: ["--disable-gpu", "--disable-quic"] });
}
