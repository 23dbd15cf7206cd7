import type { Cover, Entry, Heading, Raster, StoredEntry } from "../model.ts";
import { html } from "./dom.ts";
import { createEntryList } from "./entry-list.ts";
import { createEntryView } from "./entry-view.ts";
import "./page.css";

/** The page's data blocks of one kind, each parsed when it is asked for. */
function blocksOf<Value>(kind: string): (() => Value)[] {
  const blocks = document.querySelectorAll(`script[data-kind="${kind}"]`);
  return Array.from(blocks, (block) => () => JSON.parse(block.textContent));
}

const { title, overlays } = blocksOf<Cover>("cover")[0]();
const headings = blocksOf<Heading>("heading").map((read) => read());
const stored = blocksOf<StoredEntry>("entry");
const rasters = blocksOf<Raster>("raster");

function entryAt(index: number): Entry {
  const { scene, ...rest } = stored[index]();
  return { ...headings[index], ...rest, scene: { ...scene, rasters: scene.rasters.map((at) => rasters[at]()) } };
}

const overlaid = overlays ? headings.map((_, index) => entryAt(index)) : undefined;
const isList = headings.length > 1;
const main = html("main", {}, "There is no request to show.");

function show(index: number): void {
  main.replaceChildren(createEntryView({ entry: overlaid?.[index] ?? entryAt(index), overlaid }, isList));
}

const first = Math.max(0, overlaid?.findIndex(({ trace }) => trace) ?? 0);
document.body.append(html("header", {}, html("h1", {}, title), html("span", { class: "hint" }, "Clotho")));
if (isList) document.body.append(createEntryList(headings, overlaid !== undefined, first, show));
document.body.append(main);
if (headings.length > 0) show(first);
