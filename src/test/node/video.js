// Uses the page's camera and drops videos on it. gateway.PageIT starts the product.
import assert from "node:assert/strict";
import { dropFiles, withPage } from "./browser.js";

const [executablePath, url, device, ...videos] = process.argv.slice(2);

/** Browsers trust a page on plain HTTP only under a loopback name. */
const insecureUrl = url.replace("127.0.0.1", "stage.example");
const args = [
  "--use-fake-device-for-media-stream",
  `--use-file-for-fake-video-capture=${device}`,
  "--host-resolver-rules=MAP stage.example 127.0.0.1",
];

await withPage({ executablePath, args, origins: [url, insecureUrl] }, async (page) => {
  await page.goto(insecureUrl);
  await page.click("#use-camera");
  await page.getByText("only to a secure page").waitFor();
  await page.goto(url);
  await page.click("#follow");
  await theCameraSaysWhyItCannotStart(page);
  await theCameraGivesLivePosesAndATake(page);
  await droppedVideosGiveATake(page);
});

async function theCameraSaysWhyItCannotStart(page) {
  const session = await page.context().newCDPSession(page);
  const { browserContextId } = (await session.send("Target.getTargetInfo")).targetInfo;
  const permit = (setting) =>
    session.send("Browser.setPermission", {
      permission: { name: "camera" },
      setting,
      browserContextId,
    });
  await permit("denied");
  await page.click("#use-camera");
  await page.getByText("may not use the camera").waitFor();
  await permit("granted");
  const noModels = { status: 503, json: { error: "npm is not installed" } };
  await page.route("**/detector", (route) => route.fulfill(noModels), { times: 1 });
  await page.click("#camera-retry");
  await page.getByText("The detector cannot be loaded: npm is not installed").waitFor();
}

async function theCameraGivesLivePosesAndATake(page) {
  // This also shows that the worker's requests are among those that are checked.
  const model = page.context().waitForEvent("request", (sent) => /_lite.tflite/.test(sent.url()));
  await page.click("#camera-retry");
  await model;
  await page.waitForFunction(() => {
    const canvas = document.getElementById("camera-landmarks");
    const { width, height } = canvas;
    const pixels = width > 0 ? canvas.getContext("2d").getImageData(0, 0, width, height).data : [];
    // The left side's landmarks have this blue.
    return pixels.some(
      (red, i) => red === 0x5c && pixels[i + 1] === 0xc8 && pixels[i + 2] === 0xff,
    );
  });
  await page.fill("#performer-name", "dancer");
  await page.click("#record");
  await page.locator(".tag", { hasText: "dancer" }).waitFor();

  await page.route("**/frames", (route) => route.abort());
  await page.getByText("Frames are kept in this tab").waitFor();
  await page.unroute("**/frames");
  await page.getByText(/Recording, ([6-9]|\d\d+) frames/).waitFor();
  await page.click("#record");
  await page.click("#use-camera");

  const notice = await page.getByText(/dancer: recorded \d+ frames/).textContent();
  await page.locator(".take[aria-current=true]", { hasText: "dancer" }).waitFor();
  await page.click("#show-live");
  const takes = await (await fetch(`${url}/takes?performer=dancer`)).json();
  assert.deepEqual(
    takes.map(({ ended_by, frames }) => [ended_by, frames.used]),
    [["end", Number(notice.match(/\d+/)[0])]],
  );
}

async function droppedVideosGiveATake(page) {
  await dropFiles(page, videos);
  await page.locator(".upload", { hasText: "cam0.mp4, cam1.mp4" }).waitFor();
  await page.getByText(/2 files: solved \d+ frames/).waitFor();
  await page.locator("#show-take[aria-pressed=true]", { hasText: "upload" }).waitFor();
}
