/** A piece of SVG. The page turns it into nodes and a file into markup, so text is never taken for markup. */
export interface Shape {
  tag: string;
  attributes: Record<string, string | number>;
  children: (Shape | string)[];
}

export type Content = Shape | string | false | undefined | readonly Content[];

/** Drawing is in pixels, of which a tenth is fine enough. */
export const pixels = (value: number): number => Math.round(value * 10) / 10;

const flatten = (content: Content): (Shape | string)[] =>
  !content ? [] : typeof content === "string" || "tag" in content ? [content] : content.flatMap(flatten);

export const shape = (tag: string, attributes: Shape["attributes"], ...content: Content[]): Shape => ({
  tag,
  attributes,
  children: flatten(content),
});

export const path = (kind: string, d: string, more: Shape["attributes"] = {}): Content =>
  d !== "" && shape("path", { class: kind, d, ...more });

export const label = (kind: string, x: number, y: number, ...content: Content[]): Shape =>
  shape("text", { class: kind, x, y }, ...content);

export const moved = (x: number, y: number, ...content: Content[]): Shape =>
  shape("g", { transform: `translate(${pixels(x)} ${pixels(y)})` }, ...content);

/** A box that cuts off what sticks out of it. */
export const clipped = (x: number, y: number, width: number, height: number, ...content: Content[]): Shape =>
  shape("svg", { x, y, width, height }, ...content);

/** XML has no way to write control characters or half a surrogate pair. */
export const escapeText = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd").replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function markupOf({ tag, attributes, children }: Shape): string {
  const written = Object.entries(attributes).map(
    ([name, value]) => ` ${name}="${typeof value === "number" ? pixels(value) : escapeText(value)}"`,
  );
  const inner = children.map((child) => (typeof child === "string" ? escapeText(child) : markupOf(child))).join("");
  return `<${tag}${written.join("")}${inner ? `>${inner}</${tag}>` : "/>"}${tag === "tspan" ? "" : "\n"}`;
}
