/** The main jobs of the page. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { native, ROOT } from "./harness.js";
import { downloaded, drop, enter, says, shown, visit } from "./visitor.js";

for (const [sample, command] of [
  ["board.csv", "tsp"],
  ["board.drl", "drill"],
  ["meadow.svg", "strokes"],
]) {
  test(`${sample} comes back as short as the page says`, () =>
    visit(command, async (page) => {
      await page.click(`[data-sample="${sample}"]`);
      await says(page, "status", "Done.");
      const [name, file] = await downloaded(page, () => page.click("#download"));
      const [before, after] = [readFileSync(join(ROOT, "samples", sample)), file].map(
        (bytes) => native(`${command} - --trials 0`, bytes).input_length,
      );
      assert.equal(name, sample.replace(".", "-ordered."));
      assert.ok(after < 0.9 * before && Math.abs(after / (await shown(page)) - 1) < 1e-4, `${before} became ${after}`);

      assert.equal((await page.textContent("#method")) === ", by a population of routes", command === "tsp");
      assert.equal(await page.isHidden("#demon"), command === "tsp");
      for (const id of ["route", command === "tsp" ? "lengths" : "demons"]) {
        const isDrawn = (canvas) =>
          canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
        assert.ok(await page.$eval(`#${id}`, isDrawn), id);
      }
    }));
}

test("on a narrow screen, the keyboard starts, stops and saves a long search", () =>
  visit(
    "narrow",
    async (page) => {
      /** Tabs to a control, and presses a key on it. */
      const press = async (selector, key, tab = "Tab") => {
        const hasFocus = () => page.evaluate((selector) => document.activeElement.matches(selector), selector);
        for (let presses = 0; !(await hasFocus()); presses++) {
          assert.ok(presses < 20, `the keyboard does not reach ${selector}`);
          await page.keyboard.press(tab);
        }
        await page.keyboard.press(key);
      };
      await press("#time", "End");
      await press('[data-sample="board.csv"]', "Enter", "Shift+Tab");
      await says(page, "result", "Length");
      assert.equal(await page.inputValue("#time"), "120");
      await press("#toggle", "Enter");
      await says(page, "status", "Stopped.");
      const [, file] = await downloaded(page, () => press("#download", "Enter"));
      assert.ok(Math.abs(native("tsp - --trials 0", file).input_length / (await shown(page)) - 1) < 1e-4);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    },
    { width: 340, height: 700 },
  ));

test("a fault is told in plain words, and text from a file stays text", () =>
  visit("fault", async (page) => {
    const markup = "<img src=x onerror=alert(1)>";
    await drop(page, `${markup}.csv`, `${markup}\nx,y\n0,0\n3,4\n`);
    await says(page, "result", "Length 10 as a round trip,");
    assert.ok(
      (await page.textContent("#notes")).includes(markup) && (await page.textContent("#summary")).includes(markup),
    );

    await page.setInputFiles("#file", {
      name: "holes.csv",
      mimeType: "text/csv",
      buffer: Buffer.from(`x,y\n0,0\n1,${markup}\n`),
    });
    await says(page, "error", `holes.csv: line 3, column 2: "${markup}" is not a number.`);
    assert.deepEqual(
      [await page.locator("img").count(), await page.isDisabled("#download"), await page.textContent("#result")],
      [0, true, ""],
    );
  }));

test("the user chooses a round trip or one way, and an order that cannot be beaten stays", () =>
  visit("one-way", async (page) => {
    const line = `x,y\n${Array.from({ length: 40 }, (_, at) => `${0.1 * at},0\n`).join("")}`;
    await page.selectOption("#time", "1");
    await drop(page, "line.csv", line);
    await says(page, "outcome", "Done. Length 7.8 as a round trip, the same as in the file's order.");
    assert.equal((await downloaded(page, () => page.click("#download")))[1].toString(), line);

    await drop(page, "stops.csv", "x,y\n2,0\n9,0\n0,0\n5,0\n");
    await says(page, "result", "Length 18 as a round trip");
    await page.selectOption("#trip", "from-first");
    await says(page, "result", "Length 11 one way from the first point, 47.6% less than the file's 21.");
    await page.selectOption("#trip", "first-to-last");
    await says(page, "outcome", "Done. Length 15 one way from the first point to the last");
    assert.equal((await downloaded(page, () => page.click("#download")))[1].toString(), "x,y\n2,0\n0,0\n9,0\n5,0\n");
  }));

test("the user chooses whether the inside is cut first", () =>
  visit("nesting", async (page) => {
    const [outer, inner] = ['<path d="M0 0H90V90H0z"/>', '<path d="M40 40H50V50H40z"/>'];
    const drawing = `<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red">${outer}${inner}</svg>`;
    await page.selectOption("#time", "1");
    await drop(page, "part.svg", drawing);
    await says(page, "status", "Done.");
    assert.equal((await downloaded(page, () => page.click("#download")))[1].toString(), drawing);
    await page.selectOption("#nesting", "inner-first");
    await says(page, "status", "Done.");
    const [, saved] = await downloaded(page, () => page.click("#download"));
    assert.equal(saved.toString(), drawing.replace(outer + inner, inner + outer));

    await drop(page, "sheet.svg", readFileSync(join(ROOT, "tests/cases/jobs/inner-first.svg"), "utf8"));
    await says(page, "result", "Length 119.189 mm");
  }));

test("stops with loads and windows get a route for each vehicle", () =>
  visit("fleet", async (page) => {
    await page.selectOption("#time", "1");
    await drop(page, "stops.csv", "id,x,y,load\nD,0,0,0\nA,3,0,6\nB,0,4,6\n<b>,1,1,99\n");
    await says(page, "notes", "Enter the capacity above");
    await enter(page.locator("#capacity"), "10");
    await says(page, "outcome", "Done. Length 14 on 2 routes. No vehicle could serve <b>.");
    const [name, saved] = await downloaded(page, () => page.click("#download"));
    assert.equal(name, "stops-ordered.csv");
    assert.match(saved.toString(), /^route,vehicle,id,status,.*\n,,<b>,too-heavy,/s);

    await page.fill("#capacity", "");
    await page.click("[data-sample='deliveries.csv']");
    await says(page, "summary", "with loads, windows");
    await says(page, "outcome", "Done. Length");
    await says(page, "result", "routes.");
  }));

for (const [name, said] of [
  ["google-routes.json", "Length 1,420 as"],
  ["geojson-epsg6706.geojson", "km as a round trip"],
  ["kicad-empty-value.pos", "Length 160 as"],
  ["gpx-two-segments.gpx", "km as a round trip"],
  ["no-tour.csv", "forbidden leg"],
  ["kicad-quote.csv", "line 4: a quote"],
  ["valhalla-other-targets.json", "the sources and the targets differ"],
  ["windows.csv", 'does not use "demand", "ready", "due"'],
]) {
  test(`${name} is read as the command reads it`, () =>
    visit("case", async (page) => {
      await drop(page, name, readFileSync(join(ROOT, "tests/cases", name), "utf8"));
      await page.locator("main", { hasText: said }).waitFor();
    }));
}
