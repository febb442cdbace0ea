// The script that is loaded into each captured process, once, and stays for that process's life.

import type { TargetApi } from "../shared/messages.js";
import { install } from "./hooks.js";

// Frida adds an argument of its own.
rpc.exports = { install: (nativeSource: string) => install(nativeSource) } satisfies TargetApi;
