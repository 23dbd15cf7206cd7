import { Axis } from "./draw/axis.ts";
import { fittedCamera } from "./draw/camera.ts";
import { type ChartLayout, drawCharts, tracesOf } from "./draw/charts.ts";
import { type Content, clipped, label, markupOf, moved, path, shape } from "./draw/element.ts";
import { drawMap, type Showing } from "./draw/map.ts";
import { figureStyle, moodOf, seriesColour } from "./draw/style.ts";
import type { Heading } from "./model.ts";

/** Sizes in pixels. */
export interface StillLayout extends ChartLayout {
  mapWidth: number;
  chartsWidth: number;
  along: "t" | "s";
  /** Leaves out the title, the facts and the notes, for a picture that has a caption. */
  bare?: boolean;
}

const FULL: StillLayout = { mapWidth: 640, chartsWidth: 520, plotHeight: 78, along: "t" };
const MARGIN = 12;
const LINE_HEIGHT = 16;
/** px, generously: the viewer chooses the font. */
const CHARACTER_WIDTH = 6.2;
const MAP_HEIGHT_ALONE = 480;
const MOST_NOTES = 8;

const summaryOf = ({ status, facts }: Heading): Content => [
  shape("tspan", { class: `strong ${moodOf(status)}` }, status),
  Object.entries(facts).map(([name, value]) => ` · ${name} ${value}`),
];

function wrapped(text: string, width: number): string[] {
  const most = Math.floor(width / CHARACTER_WIDTH);
  return text.match(new RegExp(String.raw`\S.{0,${most - 1}}(?=\s|$)|\S{${most}}`, "gu")) ?? [];
}

/** The lines of text under the title. */
function captionOf({ entry, overlaid }: Showing, width: number): Content[] {
  const methods = overlaid?.map((method, index) => [
    path("route", "M2-4h14", { stroke: seriesColour(index) }),
    label("", 26, 0, shape("tspan", { class: "strong" }, `${method.label} `), summaryOf(method)),
  ]);
  const notes = entry.notes
    .slice(0, MOST_NOTES)
    .flatMap(({ kind, text }) => wrapped(text, width).map((line) => label(kind, 0, 0, line)));
  const hidden = entry.notes.length - MOST_NOTES;
  const more = hidden > 0 ? [label("", 0, 0, `and ${hidden} more`)] : [];
  return [...(methods ?? [label("", 0, 0, summaryOf(entry))]), ...notes, ...more];
}

/** The report as one SVG picture. */
export function stillOf(title: string, showing: Showing, layout = FULL): string {
  const width = layout.mapWidth + layout.chartsWidth + 2 * MARGIN;
  const caption = layout.bare ? [] : captionOf(showing, width - 2 * MARGIN);
  const top = MARGIN + (layout.bare ? 0 : 30 + LINE_HEIGHT * caption.length);
  const charts = drawCharts(showing, Axis.over(tracesOf(showing), layout.along, layout.chartsWidth), layout);
  const mapWidth = layout.mapWidth + (charts.height > 0 ? 0 : layout.chartsWidth);
  const camera = fittedCamera(showing.overlaid ?? [showing.entry], mapWidth, charts.height || MAP_HEIGHT_ALONE);
  const height = top + (camera?.height ?? 0) + MARGIN;
  const picture = shape(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}`, role: "img" },
    shape("title", {}, title),
    shape("style", {}, figureStyle()),
    shape("rect", { class: "paper", width, height, rx: 8 }),
    !layout.bare && label("title", MARGIN, MARGIN + 14, title),
    caption.map((line, index) => moved(MARGIN, MARGIN + 34 + LINE_HEIGHT * index, line)),
    camera && clipped(MARGIN, top, camera.width, camera.height, drawMap(camera, showing)),
    moved(MARGIN + layout.mapWidth, top, charts.content),
  );
  return markupOf(picture);
}
