import { moodOf } from "../draw/style.ts";
import type { Heading, Note, Peak } from "../model.ts";
import { button, html } from "./dom.ts";

/** Moves the cursor and the map to a time, a place or both. */
export type GoTo = (where: Pick<Note, "time" | "place">) => void;

export const badge = (status: string): HTMLElement => html("span", { class: `badge ${moodOf(status)}` }, status);

export function summaryOf({ label, status, facts }: Heading, withLabel: boolean): HTMLElement {
  const items = Object.entries(facts).map(([name, value]) => html("span", {}, `${name} `, html("b", {}, value)));
  return html("div", { class: "summary" }, withLabel && html("h2", {}, label), badge(status), ...items);
}

export function notesOf(notes: readonly Note[], goTo: GoTo): HTMLElement | undefined {
  const items = notes.map((note) =>
    html("li", { class: note.kind }, html("span", {}, note.text), note.place && button("Show", () => goTo(note))),
  );
  return items.length > 0 ? html("ul", { class: "notes" }, ...items) : undefined;
}

/** Each limit's peak use, which leads to its place. */
export function peaksOf(peaks: readonly Peak[], goTo: GoTo): HTMLElement | undefined {
  const rows = peaks.map(({ parameter, share, broken, time }) => {
    const fill = html("span", { style: `width:${100 * Math.min(1, share ?? 1)}%` });
    return html(
      "tr",
      { class: broken ? "bad" : "" },
      html("th", { scope: "row" }, parameter),
      html("td", { class: "gauge" }, html("div", {}, fill)),
      html("td", {}, share === null ? "a step" : `${(100 * share).toFixed(1)} %`),
      html(
        "td",
        {},
        button(`${time.toFixed(2)} s`, () => goTo({ time }), { class: "link" }),
      ),
    );
  });
  if (rows.length === 0) return undefined;
  const table = html("table", {}, html("caption", {}, "Peak use of each limit"), ...rows);
  return html("section", { class: "card peaks" }, table);
}
