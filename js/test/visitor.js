/** What a visitor does on the page. With DEMON_SCREENSHOTS, that folder gets pictures of it. */

import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { browser, ROOT, scratch, serve } from "./harness.js";

const downloads = scratch();
const [address, launched] = [await serve(join(ROOT, "js/build")), await browser(downloads)];

export async function visit(name, steps, viewport = { width: 1200, height: 800 }) {
  const [page, strays] = [await launched.newPage({ viewport }), []];
  page.on("pageerror", (error) => strays.push(error));
  page.on("console", (message) => message.type() === "error" && strays.push(message.text()));
  page.on("request", (request) => request.url().includes(address) || strays.push(request.url()));
  await page.goto(address);
  await steps(page);
  assert.deepEqual(strays, []);
  if (process.env.DEMON_SCREENSHOTS)
    await page.screenshot({ path: join(process.env.DEMON_SCREENSHOTS, `${name}.png`), fullPage: true });
  await page.close();
}

export const says = (page, id, text) => page.locator(`#${id}`, { hasText: text }).waitFor();
export const shown = async (page) =>
  Number(/Length ([\d,.]+\d)/.exec(await page.textContent("#result"))[1].replaceAll(",", ""));

/** Playwright does not hear of Firefox's downloads, so this waits for the file. Until that is whole, it is empty. */
async function savedByFirefox(page) {
  for (let tries = 0; tries < 600; tries++) {
    const [name, ...parts] = readdirSync(downloads);
    if (name && parts.length === 0 && !name.endsWith(".part") && statSync(join(downloads, name)).size > 0) {
      const content = readFileSync(join(downloads, name));
      rmSync(join(downloads, name));
      return [name, content];
    }
    await page.waitForTimeout(50);
  }
  assert.fail("nothing was saved");
}

export async function downloaded(page, press) {
  if (process.env.FIREFOX) return press().then(() => savedByFirefox(page));
  const [download] = await Promise.all([page.waitForEvent("download"), press()]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

/** Playwright cannot make Firefox count clicks, so there the second is made up. */
export async function doubleClick(page, selector) {
  if (!process.env.FIREFOX) return page.dblclick(selector);
  await page.click(selector);
  await page.dispatchEvent(selector, "click", { detail: 2 });
}

/** Types into a field key by key, as Firefox needs in order to notice, and presses Enter. */
export async function enter(field, text) {
  await field.clear();
  await field.pressSequentially(text);
  await field.press("Enter");
}

/** Drops files, each a name and then its content. */
export function drop(page, ...files) {
  return page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (let at = 0; at < files.length; at += 2) dataTransfer.items.add(new File([files[at + 1]], files[at]));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, files);
}

/** Waits until the route's canvas has a colour of the style sheet, and gives the share of its width that this spans. */
export async function painted(page, name, index = 0) {
  const spanned = ([name, index]) => {
    const canvas = document.getElementById("route");
    const colour = getComputedStyle(canvas).getPropertyValue(`--${name}`).trim().split(" ")[index];
    const wanted = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const columns = new Set();
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] > 100 && wanted.every((part, channel) => Math.abs(data[at + channel] - part) < 4))
        columns.add((at / 4) % width);
    }
    return columns.size / width;
  };
  for (let tries = 0; tries < 600; tries++) {
    const share = await page.evaluate(spanned, [name, index]);
    if (share > 0) return share;
    await page.waitForTimeout(50);
  }
  assert.fail(`nothing has the colour ${name}`);
}
