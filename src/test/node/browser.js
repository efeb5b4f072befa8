// What the checks of the page share.
import { chromium } from "playwright-core";

export const TIMEOUT_MS = 120_000;

/**
 * Runs `steps` on a page in Chromium. It fails on an uncaught error, a breach of the content
 * security policy, or a request of the page or its workers to any but `origins`.
 */
export async function withPage({ executablePath, args = [], origins }, steps) {
  const browser = await chromium.launch({
    executablePath,
    args: ["--enable-unsafe-swiftshader", ...args],
  });
  const context = await browser.newContext({ viewport: { width: 1000, height: 420 } });
  context.setDefaultTimeout(TIMEOUT_MS);
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.stack));
  page.on("console", (line) => /Security Policy/.test(line.text()) && problems.push(line.text()));
  context.on("request", (request) => {
    const own = origins.includes(new URL(request.url()).origin);
    if (!own) problems.push(`asked for ${request.url()}`);
  });
  try {
    await steps(page);
    if (problems.length > 0) throw new Error("the page had problems");
  } catch (error) {
    console.error(problems, await page.locator("body").innerText());
    throw error;
  } finally {
    await browser.close();
  }
}

/** Drags files or folders onto the page as a file manager would. */
export async function dropFiles(page, files) {
  const data = { items: [], files, dragOperationsMask: 1 };
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 500, y: 200, data });
  }
}
