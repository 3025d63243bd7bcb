import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type LabServer, serveLab } from "../../src/api/lab-server.ts";

const home = mkdtempSync(join(tmpdir(), "activepaths-lab-"));
let server: LabServer;

beforeAll(async () => {
  mkdirSync(join(home, "lab"));
  writeFileSync(join(home, "outside.txt"), "not the lab's");
  writeFileSync(join(home, "lab", "index.html"), "the page");
  writeFileSync(join(home, "lab", "main.js"), "the script");
  symlinkSync(join(home, "outside.txt"), join(home, "lab", "link.txt"));
  server = await serveLab(0, join(home, "lab"));
});

afterAll(async () => {
  await server.close();
  rmSync(home, { recursive: true });
});

/** Sends the path as it is, where fetch would toDigits it. */
const statusOf = (path: string, method = "GET") =>
  new Promise((resolve, reject) => {
    request(server.url, { path, method }, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end();
  });

test("serves its files on loopback", async () => {
  expect(new URL(server.url).hostname).toBe("127.0.0.1");
  expect(await (await fetch(`${server.url}?from=mail`)).text()).toBe("the page");
  expect((await fetch(`${server.url}main.js`)).headers.get("content-type")).toMatch(/^text\/javascript/);
});

test.each(["/../outside.txt", "/%2e%2e/outside.txt", "/..%5coutside.txt", "/link.txt", "/%", "/absent.js"])(
  "has nothing at %s",
  async (path) => expect(await statusOf(path)).toBe(404),
);

test("takes nothing in", async () => expect(await statusOf("/", "PUT")).toBe(405));
