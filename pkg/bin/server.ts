/** Serves a folder on loopback, with the headers that the site wants from every host. */

import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import { join } from "node:path";
import sirv from "sirv";
import headers from "./headers.json" with { type: "json" };

const USUAL_PORT = 8080;

function answerFrom(site: string): RequestListener {
  // It lists the folder once, and answers only with what it found.
  const files = sirv(site, { etag: true, extensions: ["html"] });
  return (request, response) => {
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    // Another version may be served at this address tomorrow.
    response.setHeader("Cache-Control", "no-cache");
    // A folder's page has relative links, which need the final slash.
    const [, folder, query = ""] = /^((?:\/[\w-]+)+)(\?.*)?$/.exec(request.url ?? "") ?? [];
    if (folder && existsSync(join(site, folder, "index.html"))) {
      response.writeHead(307, { Location: `${folder}/${query}` }).end();
    } else {
      files(request, response);
    }
  };
}

/** Without a `port` it takes the usual one, or a free one if that is taken. */
export async function serve(site: string, port: number | undefined): Promise<Server> {
  if (!existsSync(join(site, "index.html"))) {
    throw new Error(`there is no site in ${site}; install the package again`);
  }
  const server = createServer(answerFrom(site));
  const listen = (port: number) => once(server.listen(port, "127.0.0.1"), "listening");
  try {
    await listen(port ?? USUAL_PORT);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "it is in use" : code;
    if (port !== undefined) throw new Error(`cannot listen on port ${port}: ${cause}`);
    console.error(`Port ${USUAL_PORT} is taken; using a free one.`);
    await listen(0);
  }
  return server;
}
