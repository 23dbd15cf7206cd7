import { seriesColour } from "../draw/style.ts";
import type { Heading } from "../model.ts";
import { badge } from "./details.ts";
import { html } from "./dom.ts";

/** A longer list is slow to lay out; the filter reaches the rest. */
const MOST_ROWS = 2000;
/** A shorter list needs no filter. */
const FEW_ROWS = 8;

/** What the list lets the user choose. */
export interface Choice {
  /** The entry that is shown in full. */
  chosen: number;
  /** In a comparison, the entries that are not drawn beside it. */
  readonly hidden?: Set<number>;
}

function checkbox(name: string, isChecked: boolean, onChange: (isChecked: boolean) => void): HTMLElement {
  const box = html("input", { type: "checkbox", "aria-label": name });
  box.checked = isChecked;
  box.addEventListener("click", (event) => {
    event.stopPropagation();
    onChange(box.checked);
  });
  return box;
}

/** The requests or methods of a report. It changes `choice`, and then calls `onChange`. */
export function createEntryList(headings: readonly Heading[], choice: Choice, onChange: () => void): HTMLElement {
  const { hidden } = choice;
  const names = [...new Set(headings.flatMap(({ facts }) => Object.keys(facts)))];
  const body = html("tbody");
  const filter = html("input", { type: "search", placeholder: "Filter by name or status", "aria-label": "Filter" });
  const tally = html("span", { class: "hint" });

  function overlay(indices: Iterable<number>, isDrawn: boolean): void {
    for (const index of indices) {
      if (isDrawn) hidden?.delete(index);
      else hidden?.add(index);
    }
    onChange();
  }

  function rowOf({ label, status, facts }: Heading, index: number): HTMLElement {
    const box = hidden && checkbox(`Overlay ${label}`, !hidden.has(index), (isDrawn) => overlay([index], isDrawn));
    const swatch = hidden && html("i", { style: `background:${seriesColour(index)}` });
    // The button is there for the keyboard; its click reaches the row.
    const name = html("th", { scope: "row" }, box, swatch, html("button", { type: "button", class: "link" }, label));
    const cells = names.map((fact) => html("td", {}, facts[fact] ?? ""));
    const row = html(
      "tr",
      index === choice.chosen ? { "aria-current": "true" } : {},
      name,
      html("td", {}, badge(status)),
    );
    row.append(...cells);
    row.addEventListener("click", () => {
      body.querySelector("[aria-current]")?.removeAttribute("aria-current");
      row.setAttribute("aria-current", "true");
      choice.chosen = index;
      onChange();
    });
    return row;
  }

  function fill(): void {
    const wanted = filter.value.toLowerCase();
    const found = [...headings.entries()].filter(([, { label, status }]) =>
      `${label} ${status}`.toLowerCase().includes(wanted),
    );
    body.replaceChildren(...found.slice(0, MOST_ROWS).map(([index, heading]) => rowOf(heading, index)));
    const counts = new Map<string, number>();
    for (const [, { status }] of found) counts.set(status, (counts.get(status) ?? 0) + 1);
    const cut = found.length > MOST_ROWS ? `; the first ${MOST_ROWS} are listed` : "";
    tally.textContent = [...counts].map(([status, count]) => `${count} ${status}`).join(", ") + cut;
  }

  filter.addEventListener("input", fill);
  fill();
  const overlayAll = (isDrawn: boolean) => {
    overlay(headings.keys(), isDrawn);
    fill();
  };
  const corner = html("th", {}, hidden && checkbox("Overlay all", true, overlayAll), "name");
  const head = html("thead", {}, html("tr", {}, corner, ...["status", ...names].map((name) => html("th", {}, name))));
  const bar = headings.length > FEW_ROWS && html("div", { class: "bar" }, filter, tally);
  return html("nav", { class: "card list" }, bar, html("div", { class: "scroll" }, html("table", {}, head, body)));
}
