import type { RunOptions } from "../options/commands.js";

/** It must survive `JSON.stringify`, so its patterns are strings. Spacing varies, so each gap in them is \s+ or \s*. */
export interface BuiltInProfile extends RunOptions {
  description: string;
}
