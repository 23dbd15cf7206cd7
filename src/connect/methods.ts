import { AUTO_CONNECTOR } from "./auto.ts";
import { CLOTHOID_CONNECTORS } from "./clothoid/methods.ts";
import type { Connector } from "./connector.ts";
import { POLYNOMIAL_CONNECTORS } from "./polynomial/methods.ts";
import { CC_TURNS } from "./turns/method.ts";

/** The values of `path.connector`. The first is the default. */
export const CONNECTORS: readonly Connector[] = [
  AUTO_CONNECTOR,
  CC_TURNS,
  ...CLOTHOID_CONNECTORS,
  ...POLYNOMIAL_CONNECTORS,
];
