import { writeFileSync } from "node:fs";
import { parameterPage } from "./parameter-page.ts";

writeFileSync(new URL("../docs/parameters.md", import.meta.url), parameterPage());
