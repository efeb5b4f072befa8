// Uses the page as an operator would. gateway.PageIT starts the product and checks the downloads.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { dropFiles, TIMEOUT_MS, withPage } from "./browser.js";

const [executablePath, url, guardedUrl, token, recording, docsClient, desktop, downloads] =
  process.argv.slice(2);
const MARKUP = '<img src=x onerror="document.title=1">';
const FORMULA = "=1+1";
const LEFT_ARM = [13, 15, 17, 19, 21];

const frames = readFileSync(recording, "utf8").trim().split("\n").map(JSON.parse);
let page;

await withPage({ executablePath, origins: [url, guardedUrl] }, async (opened) => {
  page = opened;
  await page.goto(url);
  await page.getByText("Job up").waitFor();
  await page.click("#follow");
  await aLiveMannequinMoves();
  await theTakePlaysAndDownloads();
  await aDroppedFileIsSolved();
  await rejectsShowTheirCauses();
  await posesArePaced();
  await aMannequinTakesThePerformersSize();
  assert.equal(await page.locator("img").count(), 1, "the logo is the only image");
  await aSecondGatewayAsksForItsToken();
});

/** Streams the recording with the client of docs/gateway.md, and hides an arm in its second half. */
async function aLiveMannequinMoves() {
  await page.getByText("Waiting for performers").waitFor();
  const gateway = url.replace("http", "ws");
  await page.evaluate(`window.connect = ${docsClient}; window.poses = []`);
  await page.evaluate(
    async ([gateway, name]) => {
      window.send = await window.connect(gateway, name, (pose) => window.poses.push(pose));
    },
    [gateway, MARKUP],
  );
  const half = frames.length >> 1;
  await stream(frames.slice(0, half), []);
  await page.locator(".tag").getByText(MARKUP, { exact: true }).waitFor();
  const rate = (1e6 / (frames[1].timestamp_us - frames[0].timestamp_us)).toFixed(1);
  await page.locator(".performer", { hasText: MARKUP }).getByText(`${rate} fps`).waitFor();
  const before = await until(mannequinPixels, (seen) => seen.size > 500);
  await stream(frames.slice(half), LEFT_ARM);
  await until(
    mannequinPixels,
    (after) => differs(before, after) && after.guessed > before.guessed + 30,
  );
  await post(JSON.stringify({ performer: MARKUP, end: true }));
  await page.waitForFunction((count) => window.poses.length === count, frames.length);
}

async function theTakePlaysAndDownloads() {
  const row = page.locator(".take", { hasText: MARKUP });
  await row.locator("button").click();
  await until(frameShown, (frame) => frame > 3);
  await scrubTo(0);
  assert.equal(await page.textContent("#play"), "Play");
  await page.keyboard.press("ArrowRight");
  await until(frameShown, (frame) => frame === 1);
  await viewportCatchesUp();
  let shown = await mannequinPixels();
  for (const change of [
    () => scrubTo(frames.length - 1),
    () => page.selectOption("#source", { label: "glb" }),
    () => scrubTo(0),
    () => page.selectOption("#source", { label: "bvh" }),
    () => scrubTo(frames.length - 1),
  ]) {
    await change();
    shown = await until(mannequinPixels, (seen) => seen.size > 100 && differs(shown, seen));
  }
  await download(row, "bvh");
}

async function aDroppedFileIsSolved() {
  const lines = frames.map((frame) => JSON.stringify({ ...frame, performer: FORMULA }));
  await drop("session/sum.jsonl", lines.join("\n"));
  await page.getByText(`sum.jsonl: solved ${frames.length} frames`).waitFor();
  await page.locator("#show-take[aria-pressed=true]", { hasText: FORMULA }).waitFor();
  await until(frameShown, (frame) => frame > 3);
  await page.click("#play");
  await download(page.locator(".take[aria-current=true]"), "csv");
  await drop("letter.json", "Dear studio,");
  await page.locator("#notice.failed", { hasText: "letter.json" }).waitFor();
  const inMilliseconds = frames.map((frame, i) =>
    JSON.stringify({ ...frame, performer: "ms", timestamp_us: 33 * i }),
  );
  await drop("ms.jsonl", inMilliseconds.join("\n"));
  await page.locator("#notice.failed", { hasText: /timestamp_us.*milliseconds/ }).waitFor();
}

async function rejectsShowTheirCauses() {
  await post(JSON.stringify({ performer: "p", layout: MARKUP }));
  await page.locator(".reject summary", { hasText: `unknown layout "${MARKUP}"` }).waitFor();
}

/** A burst of two seconds is played through, faster than life, and then holds its last pose. */
async function posesArePaced() {
  const positions = await page.evaluate(async () => {
    const { JitterBuffer } = await import("/page/jitter-buffer.js");
    const buffer = new JitterBuffer();
    for (let i = 0; i <= 60; i++) buffer.add(1e15 + (i * 1e6) / 30, new Float32Array(88).fill(i));
    return Array.from({ length: 90 }, () => buffer.advance(1 / 60)?.[0]);
  });
  const moving = positions.filter((position) => position !== undefined);
  assert.ok(moving.every((position, i) => i === 0 || position > moving[i - 1]));
  assert.ok(moving.length > 30 && moving.length < 90, `${moving.length} steps`);
  assert.equal(moving.at(-1), 60);
}

async function aMannequinTakesThePerformersSize() {
  const { size, hips } = await page.evaluate(async () => {
    const { Mannequin } = await import("/page/mannequin.js");
    const { restPosition } = await import("/page/mannequin-geometry.js");
    const { packPose } = await import("/page/pose.js");
    const pose = packPose({
      root: [2, 0.7 * restPosition(0).y, 0],
      rotations: Array(17).fill([0, 0, 0, 1]),
      confidence: Array(17).fill(1),
    });
    const child = new Mannequin("white");
    [pose, pose].forEach((standing) => child.updateScale(standing));
    child.show(pose);
    return { size: child.scale.y, hips: child.hips.x };
  });
  assert.deepEqual([size.toFixed(3), hips.toFixed(3)], ["0.700", "2.000"]);
}

async function aSecondGatewayAsksForItsToken() {
  await page.goto(guardedUrl);
  await page.fill("#token", token);
  await page.keyboard.press("Enter");
  await download(page.locator(".take", { hasText: FORMULA }), "jsonl");
}

function stream(some, hidden) {
  const points = (rows) => [
    rows.map(([x, y, z, seen], i) => ({ x, y, z, visibility: hidden.includes(i) ? 0 : seen })),
  ];
  const calls = some.map(({ world, image, timestamp_us, image_size }) => [
    { worldLandmarks: points(world), landmarks: points(image) },
    timestamp_us / 1000,
    { videoWidth: image_size[0], videoHeight: image_size[1] },
  ]);
  return page.evaluate(
    (json) => JSON.parse(json).forEach((call) => window.send(...call)),
    JSON.stringify(calls),
  );
}

function post(body) {
  return fetch(`${url}/frames`, { method: "POST", body });
}

/** Writes a file, and drags the top of its path onto the page as a file manager would. */
async function drop(path, text) {
  mkdirSync(dirname(join(desktop, path)), { recursive: true });
  writeFileSync(join(desktop, path), text);
  await dropFiles(page, [join(desktop, path.split("/")[0])]);
}

async function download(row, format) {
  const link = row.getByRole("link", { name: format, exact: true });
  const [file] = await Promise.all([page.waitForEvent("download"), link.click()]);
  await file.saveAs(join(downloads, file.suggestedFilename()));
}

async function frameShown() {
  return parseInt(await page.textContent("#frame"));
}

async function scrubTo(frame) {
  await page.fill("#scrub", String(frame));
  await until(frameShown, (shown) => shown === frame);
}

/** After a slow frame, the viewport pauses for up to a second before it draws again. */
function viewportCatchesUp() {
  return page.evaluate(async () => {
    await new Promise(requestAnimationFrame);
    await new Promise((resolve) => setTimeout(resolve, 1000));
    await new Promise(requestAnimationFrame);
  });
}

/**
 * Returns the offsets of the viewport's pixels that are brighter than its floor, and how many
 * pixels are orange.
 */
async function mannequinPixels() {
  const box = await page.locator("#view").boundingBox();
  // The buttons above and the legend below are bright too.
  const clip = {
    ...box,
    y: box.y + 50,
    height: box.height - 85,
    x: box.x + 60,
    width: box.width - 120,
  };
  const png = await page.screenshot({ clip });
  const { positions, guessed } = await page.evaluate(async (base64) => {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const image = await createImageBitmap(new Blob([bytes]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d", {
      willReadFrequently: true,
    });
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const positions = [];
    let guessed = 0;
    for (let i = 0; i < data.length; i += 4) {
      if (Math.max(data[i], data[i + 2]) > 115) positions.push(i);
      if (data[i] > data[i + 2] + 60) guessed++;
    }
    return { positions: positions.join(), guessed };
  }, png.toString("base64"));
  return Object.assign(new Set(positions.split(",").filter(Boolean)), { guessed });
}

/** Returns whether over a tenth of the larger set of pixels is missing from the other. */
function differs(a, b) {
  const shared = [...a].filter((position) => b.has(position)).length;
  return shared < 0.9 * Math.max(a.size, b.size);
}

async function until(probe, ready) {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    const seen = await probe();
    if (ready(seen)) return seen;
    assert.ok(Date.now() < deadline, `gave up waiting for ${ready}`);
    await page.waitForTimeout(100);
  }
}
