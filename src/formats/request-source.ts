import { type FieldPath, InputError } from "../common/failure.ts";
import { MOST_WAYPOINTS } from "../planner/request.ts";
import { errorAt, formatLocation } from "./file-error.ts";
import type { Input } from "./input.ts";
import { findOversize, parseJson } from "./json-document.ts";
import type { ParsedDocument } from "./yaml-document.ts";

/** A request as it was read, unchecked and in snake_case. */
export interface RequestSource {
  request: unknown;
  /** Where a field of it stood, such as `route.csv:12`. */
  locate(field: FieldPath): string;
  /** How the file was understood, for the summary. */
  notes: string[];
}

/** The lists whose size is stated. */
export const BOUNDED_LISTS = ["waypoints", "segments", "speed_limits"];

export const sourceOf = ({ value, lineOf }: ParsedDocument, name: string): RequestSource => ({
  request: value,
  locate: (field) => formatLocation(name, lineOf(field)),
  notes: [],
});

/** Refuses a request past the stated sizes before it is parsed, which would take seconds and gigabytes. */
export function checkJsonSize(text: string, name: string, line?: number): void {
  const reason = text.length > MOST_WAYPOINTS ? findOversize(text, BOUNDED_LISTS, MOST_WAYPOINTS) : undefined;
  if (reason) throw errorAt(name, line, reason);
}

/** The requests of a batch, one a line, as they are read. A line that cannot be read gives its error. */
export async function* readBatch(input: Input): AsyncGenerator<{ line: number; source: RequestSource | InputError }> {
  let line = 0;
  for await (const lines of input.lines()) {
    for (const text of lines) {
      line++;
      // Files that were joined end to end keep their byte-order marks, which `trim` takes for space.
      const trimmed = text.trim();
      if (trimmed === "") continue;
      let source: RequestSource | InputError;
      try {
        checkJsonSize(trimmed, input.name, line);
        source = sourceOf(parseJson(trimmed, input.name, line), input.name);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        source = error;
      }
      yield { line, source };
    }
  }
}
