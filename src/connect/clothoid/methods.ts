import type { Connector } from "../connector.ts";
import { SINGLE_CLOTHOID } from "./single-clothoid.ts";
import { THREE_CLOTHOIDS } from "./three-clothoids.ts";

export const CLOTHOID_CONNECTORS: readonly Connector[] = [SINGLE_CLOTHOID, THREE_CLOTHOIDS];
