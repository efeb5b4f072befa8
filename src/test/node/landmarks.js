// Prints the landmarks that the page's detector, which is Google's build, finds in PNG files.
import { readFileSync } from "node:fs";
import { withPage } from "./browser.js";

const [executablePath, url, ...timesAndFiles] = process.argv.slice(2);

await withPage({ executablePath, origins: [url] }, async (page) => {
  await page.goto(url);
  await page.evaluate(async () => {
    const { Detector } = await import("/page/detector.js");
    window.detector = new Detector();
    await window.detector.load();
  });
  for (let i = 0; i < timesAndFiles.length; i += 2) {
    const found = await page.evaluate(
      async ([timeUs, base64]) => {
        const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
        const picture = await createImageBitmap(new Blob([bytes]));
        const { world, image } = await window.detector.detect(picture, timeUs / 1000);
        return { world, image };
      },
      [Number(timesAndFiles[i]), readFileSync(timesAndFiles[i + 1], "base64")],
    );
    console.log(JSON.stringify(found));
  }
});
