import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { PAGE, program } from "../scripts/browser";

/** Serves the page as the plainest static host would. */
export default async function setUp(): Promise<() => void> {
  process.env.ACPLAB = program("dev");
  const page = readFileSync(PAGE);
  const server = createServer((_, response) =>
    response.setHeader("Content-Type", "text/html").end(page),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  process.env.SERVED_PAGE = `http://127.0.0.1:${(server.address() as AddressInfo).port}/acplab.html`;
  return () => server.close();
}
