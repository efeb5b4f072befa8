// node play.js CHROMIUM PLAYS.json [SHEET.png]
// Plays files with three.js and three-vrm in a real browser, and prints the positions of the nodes.
// A play is {model, vrma?, seconds: [...], nodes: [...]}; with a VRMA, nodes are humanoid bones.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { chromium } from "playwright-core";

const [executablePath, playsFile, sheet] = process.argv.slice(2);
const plays = JSON.parse(readFileSync(playsFile, "utf8"));
const files = plays.flatMap((play) => [play.model, play.vrma ?? play.model]);
const imports = {
  three: "/modules/three/build/three.module.js",
  "three/addons/": "/modules/three/examples/jsm/",
  "@pixiv/three-vrm": "/modules/@pixiv/three-vrm/lib/three-vrm.module.js",
  "@pixiv/three-vrm-animation":
    "/modules/@pixiv/three-vrm-animation/lib/three-vrm-animation.module.js",
  player: "/play-browser.js",
};

const server = createServer((request, response) => {
  const [, kind, ...rest] = new URL(request.url, "http://localhost").pathname.split("/");
  if (kind === "files") {
    response.end(readFileSync(files[rest[0]]));
  } else if (kind === "modules" || kind === "play-browser.js") {
    response.setHeader("Content-Type", "text/javascript");
    const path = kind === "modules" ? ["node_modules", ...rest] : [kind];
    response.end(readFileSync(join(import.meta.dirname, ...path)));
  } else {
    response.setHeader("Content-Type", "text/html");
    response.end(
      `<script type="importmap">${JSON.stringify({ imports })}</script><body style="margin:0">`,
    );
  }
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const browser = await chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader"] });
try {
  const page = await browser.newPage({ viewport: { width: 100, height: 100 } });
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const results = await page.evaluate(
    async ([list, draw]) => (await import("player")).playAll(list, draw),
    [plays, sheet !== undefined],
  );
  if (sheet) {
    await page.locator("canvas").screenshot({ path: sheet, timeout: 0 });
  }
  console.log(JSON.stringify(results));
} finally {
  await browser.close();
  server.close();
}
