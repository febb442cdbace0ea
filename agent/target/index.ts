// The script that is loaded into each captured process.

import type { TargetApi } from "../shared/messages.js";
import { describe, signal, type } from "./console.js";
import { install, open } from "./hooks.js";

rpc.exports = { describe, install, open, type, signal } satisfies TargetApi;
