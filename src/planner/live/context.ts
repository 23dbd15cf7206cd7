import type { Outbox } from "./outbox.ts";
import type { Senses } from "./senses.ts";
import type { Settings } from "./settings.ts";

/** What the parts of one `LivePlanner` share. */
export interface Context {
  settings: Settings;
  readonly senses: Senses;
  readonly outbox: Outbox;
}
