#!/usr/bin/env node
/** `npx heapglass`. It is bundled into `dist/bin`, beside `dist/site`. */

import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import manifest from "../package.json" with { type: "json" };
import { serve } from "./server.js";

const HELP = `Serves the Heapglass playground and course on 127.0.0.1, with the headers that threads need.

Usage: npx heapglass [OPTIONS]

Options:
  -p, --port <PORT>  Use exactly this port; 0 is any free one
                     [default: 8080, or a free one if that is taken]
  -h, --help         Print help
  -V, --version      Print version

To run a scenario without a browser, call createHeap() from Node, or use the native
\`heapglass run\`, which cargo installs. The package's README.md shows both.`;

function fail(error: unknown, exitCode: number, advice = ""): never {
  console.error(`error: ${error instanceof Error ? error.message : error}${advice}`);
  process.exit(exitCode);
}

function readOptions() {
  try {
    const { port, ...flags } = parseArgs({
      options: {
        port: { type: "string", short: "p" },
        help: { type: "boolean", short: "h" },
        version: { type: "boolean", short: "V" },
      },
    }).values;
    if (port !== undefined && !(/^\d+$/.test(port) && Number(port) <= 65535)) {
      throw new Error(`--port takes a number from 0 to 65535, not ${JSON.stringify(port)}`);
    }
    return { ...flags, port: port === undefined ? undefined : Number(port) };
  } catch (error) {
    fail(error, 2, `\n\n${HELP}`);
  }
}

const { port, help, version } = readOptions();
if (help) console.log(HELP);
else if (version) console.log(`heapglass ${manifest.version}`);
else {
  const site = join(dirname(fileURLToPath(import.meta.url)), "../site");
  const server = await serve(site, port).catch((error) => fail(error, 1));
  const address = server.address() as AddressInfo;
  console.log(`Heapglass is at http://${address.address}:${address.port}/  (Ctrl-C stops it)`);
}
