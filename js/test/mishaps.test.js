/** The page when a visitor is hasty, a file is doubtful or large, or the network is slow. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { generator, ROOT } from "./harness.js";
import { doubleClick, downloaded, drop, enter, painted, says, shown, visit } from "./visitor.js";

const TRIANGLE = "x,y\n0,0\n3,0\n0,4\n";

function scattered(count) {
  const draw = generator(2);
  return `x,y\n${Array.from({ length: count }, () => `${draw(90000)},${draw(60000)}\n`).join("")}`;
}

/** Holds back what the page asks for at these addresses, until the function that it returns is called. */
async function hold(page, pattern) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

for (const [name, content] of [
  ["points.csv", scattered(3000)],
  ["meadow.svg", readFileSync(join(ROOT, "samples/meadow.svg"), "utf8")],
  ["deliveries.csv", readFileSync(join(ROOT, "samples/deliveries.csv"), "utf8")],
]) {
  test(`a double click acts once, and another search of ${name} never shows a worse result`, () =>
    visit("again", async (page) => {
      await page.fill("#speed", "30");
      await page.press("#speed", "Tab");
      await page.selectOption("#time", "1");
      await drop(page, name, content);
      await says(page, "status", "Done.");
      const first = await shown(page);

      await page.evaluate(() => {
        const [result, seen] = [document.getElementById("result"), (globalThis.seen = [])];
        new MutationObserver(() => seen.push(result.textContent)).observe(result, { childList: true });
      });
      await page.selectOption("#time", "120");
      await doubleClick(page, "#toggle");
      await says(page, "status", "Searching");
      await page.waitForFunction(() => globalThis.seen.length > 5);
      await doubleClick(page, "#toggle");
      await says(page, "outcome", "Stopped. Length");
      for (const seen of await page.evaluate(() => globalThis.seen))
        assert.ok(Number(/Length ([\d,.]+\d)/.exec(seen)[1].replaceAll(",", "")) <= first, seen);
      await painted(page, "start");

      await page.locator("#speed").pressSequentially("1");
      await page.click("#toggle");
      await says(page, "status", "Searching");
    }));
}

test("a file that is stopped while it is read is kept, and one that comes late replaces no other", () =>
  visit("late", async (page) => {
    const release = await hold(page, "**/samples/board.csv");
    await page.click('[data-sample="board.csv"]');
    await says(page, "status", "Reading");
    await page.keyboard.press("Escape");
    await says(page, "status", "Stopped.");
    await page.click("#toggle");
    await says(page, "status", "Reading");
    await says(page, "summary", "board.csv");

    await drop(page, "mine.csv", TRIANGLE, "other.csv", TRIANGLE);
    await says(page, "outcome", "Done. Length 12");
    await says(page, "notes", "it left out other.csv");
    await Promise.all([page.waitForResponse("**/samples/board.csv"), release()]);
    await page.click("#toggle");
    await says(page, "outcome", "Done. Length 12");
    await says(page, "summary", "mine.csv");
  }));

for (const [content, setting, choice, said] of [
  ["a,b,c,d,e\n7,0,0,9,2\n1,3,0,4,8\n5,0,4,2,3\n", "columns", "b, c", "Length 12 "],
  ["id,x,y\nA,0,0\nA,3,0\nB,0,4\n", "id_column", "0", "Length 12 "],
  ["x,y,lat,lon\n0,0,52.5,13.4\n3,0,48.9,2.4\n0,4,51.5,-0.1\n", "metric", "geo", "km as a round trip"],
  ["M48\nT1C0.8\n%\nT1\nX0.0Y0.0\nX1.0Y0.0\nM30\n", "unit", "inch", "Length 25.4 mm"],
  ["M48\nMETRIC\nT1C0.8\n%\nT1\nX01000Y01000\nX03000Y01000\nM30\n", "digits", "3.2", "Length 20 mm"],
]) {
  test(`the page offers the choice of ${setting} where a file leaves that open`, () =>
    visit(setting, async (page) => {
      const field = page.locator(`[name="${setting}"]`);
      assert.ok(await field.isHidden());
      await page.selectOption("#time", "1");
      await drop(page, "doubtful", content);
      await page.locator("main", { hasText: "You can choose below." }).waitFor();
      if (["metric", "unit"].includes(setting)) await field.selectOption(choice);
      else await enter(field, choice);
      await says(page, "result", said);
      assert.equal(await page.textContent("#error"), "");

      await drop(page, "plain.csv", TRIANGLE);
      await says(page, "outcome", "Done. Length 12");
      assert.ok(await field.isHidden());
    }));
}

test("a large file is painted off the page's own thread", () =>
  visit("large", async (page) => {
    await page.evaluate(() => {
      const { lineTo } = CanvasRenderingContext2D.prototype;
      globalThis.segments = 0;
      CanvasRenderingContext2D.prototype.lineTo = function (...place) {
        if (this.canvas.id === "route") globalThis.segments++;
        lineTo.apply(this, place);
      };
    });
    await page.selectOption("#time", "120");
    await drop(page, "large.csv", scattered(100_000));
    await says(page, "outcome", "Searching… Length");
    await page.click("#toggle");
    assert.ok((await painted(page, "travel")) > 0);
    assert.equal(await page.evaluate(() => globalThis.segments), 0);
  }));

test("the picture follows the colour scheme, and has a start and a colour for each tool", () =>
  visit("dark", async (page) => {
    await page.selectOption("#time", "1");
    await page.click('[data-sample="board.drl"]');
    await says(page, "status", "Done.");
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      for (const colour of [["ink"], ["start"], ["pens", 0], ["pens", 1]])
        assert.ok((await painted(page, ...colour)) > 0);
    }
  }));

test("places on both sides of 180° are drawn together", () =>
  visit("date-line", async (page) => {
    const places = Array.from({ length: 60 }, (_, at) => `${-17 + (at % 3) / 5},${((358.5 + at / 20) % 360) - 180}\n`);
    await page.selectOption("#time", "1");
    await drop(page, "fiji.csv", `lat,lon\n${places.join("")}`);
    await says(page, "status", "Done.");
    assert.ok((await painted(page, "ink")) > 0.2);
  }));

test("a failed download says so, and keeps the result for another try", () =>
  visit("download", async (page) => {
    await drop(page, "mine.csv", TRIANGLE);
    await says(page, "outcome", "Done. Length 12");
    await page.evaluate(() => {
      const Own = Worker;
      globalThis.Worker = function () {
        globalThis.Worker = Own;
        return {
          postMessage() {
            this.onerror();
          },
          terminate() {},
        };
      };
    });
    await page.click("#download");
    await says(page, "error", "The download failed");
    assert.equal((await downloaded(page, () => page.click("#download")))[0], "mine-ordered.csv");
    assert.equal(await page.textContent("#error"), "");
  }));

test("an empty or broken file is refused in plain words", () =>
  visit("broken", async (page) => {
    for (const [name, content, said] of [
      ["titles.csv", "x,y\n", /has no/],
      ["blank.svg", '<svg xmlns="http://www.w3.org/2000/svg"/>', /has no/],
      ["list.json", "[[0, 0], [3, 4", /ends too soon, so it may have been cut short\.$/],
      ["half.svg", '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0', /may have been cut short\.$/],
      ["points.csv.gz", gzipSync(scattered(99)).subarray(0, 200), /damaged or cut short\.$/],
    ]) {
      await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(content) });
      await says(page, "error", name);
      assert.match(await page.textContent("#error"), said);
      assert.ok(await page.isDisabled("#download"));
    }
  }));
