/** Paints the route in a worker, so that a million legs do not hold up the page. */

import type { Picture, Sketch } from "./messages.js";

const MARGIN = 14;
/** A long path costs a browser far more than its parts do. */
const SEGMENTS_A_PATH = 2000;

type Pen = OffscreenCanvasRenderingContext2D;
/** Gives the place at an index of some coordinates, on the canvas. */
type Fit = (coordinates: Float64Array, at: number) => [x: number, y: number];

let picture: Picture | undefined;

/** Moves longitudes by a whole turn, so that the map is cut in their widest gap and not at 180°. */
function unwrap(points: Float64Array): void {
  const sorted = points.filter((_, at) => at % 2 === 0).sort();
  let [widest, cut] = [(sorted[0] ?? 0) + 360 - (sorted.at(-1) ?? 0), -Infinity];
  sorted.forEach((longitude, at) => {
    const gap = (sorted[at + 1] ?? longitude) - longitude;
    if (gap > widest) [widest, cut] = [gap, longitude];
  });
  points.forEach((value, at) => {
    if (at % 2 === 0 && value <= cut) points[at] = value + 360;
  });
}

function range({ points, vertices }: Picture, axis: number): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (const coordinates of [points, vertices]) {
    for (let at = axis; at < coordinates.length; at += 2) {
      least = Math.min(least, coordinates[at] ?? 0);
      most = Math.max(most, coordinates[at] ?? 0);
    }
  }
  return [least, most];
}

function fitting(picture: Picture, width: number, height: number): Fit {
  const [[left, right], [bottom, top]] = [range(picture, 0), range(picture, 1)];
  // A degree of longitude is shorter away from the equator.
  const narrowing = picture.isGlobe ? Math.max(0.1, Math.cos(((bottom + top) * Math.PI) / 360)) : 1;
  const fit = Math.min((width - 2 * MARGIN) / ((right - left) * narrowing), (height - 2 * MARGIN) / (top - bottom));
  const scale = Number.isFinite(fit) ? fit : 1;
  return (coordinates, at) => [
    width / 2 + ((coordinates[2 * at] ?? 0) - (left + right) / 2) * scale * narrowing,
    height / 2 + ((coordinates[2 * at + 1] ?? 0) - (bottom + top) / 2) * scale * (picture.isPage ? 1 : -1),
  ];
}

function paintTravel(pen: Pen, { points }: Picture, { legs, routes, colours }: Sketch, fit: Fit): void {
  let leg = 0;
  for (const [route, count] of (routes ?? [legs.length / 2]).entries()) {
    // The golden angle keeps the hues of routes apart, however many there are.
    pen.strokeStyle = routes ? `hsl(${210 + 137.5 * route} 65% 48%)` : colours.travel;
    for (const end = leg + count; leg < end;) {
      pen.beginPath();
      for (const pause = Math.min(end, leg + SEGMENTS_A_PATH); leg < pause; leg++) {
        pen.moveTo(...fit(points, legs[2 * leg] ?? 0));
        pen.lineTo(...fit(points, legs[2 * leg + 1] ?? 0));
      }
      pen.stroke();
    }
  }
}

function paintWork(pen: Pen, { points, vertices, lines }: Picture, { colours }: Sketch, fit: Fit, dot: number): void {
  const spot = ([x, y]: [number, number]) => pen.fillRect(x - dot / 2, y - dot / 2, dot, dot);
  pen.fillStyle = colours.ink;
  for (let at = 0; lines.length === 0 && 2 * at < points.length; at++) spot(fit(points, at));

  const palette = [colours.ink, ...colours.pens];
  for (let line = 0, first = 0, tools = -1; line < lines.length; line += 2) {
    const count = lines[line] ?? 0;
    if (lines[line + 1] !== lines[line - 1]) pen.strokeStyle = pen.fillStyle = palette[++tools % palette.length] ?? "";
    if (count === 1) spot(fit(vertices, first));
    pen.beginPath();
    for (const end = first + count; first < end; first++) pen.lineTo(...fit(vertices, first));
    if (count > 1) pen.stroke();
  }
}

function paintStart(pen: Pen, [x, y]: [number, number], { colours }: Sketch, width: number): void {
  pen.beginPath();
  pen.arc(x, y, 7, 0, 2 * Math.PI);
  [pen.strokeStyle, pen.lineWidth] = [colours.start, 3];
  pen.stroke();
  [pen.font, pen.textBaseline, pen.textAlign] = [
    "600 13px system-ui, sans-serif",
    "middle",
    x < width / 2 ? "left" : "right",
  ];
  [pen.strokeStyle, pen.fillStyle, pen.lineWidth] = [colours.paper, colours.start, 4];
  for (const way of ["strokeText", "fillText"] as const) pen[way]("start", x + (x < width / 2 ? 12 : -12), y);
}

function paint(sketch: Sketch): ImageBitmap {
  if (sketch.picture?.isGlobe) unwrap(sketch.picture.points);
  picture = sketch.picture ?? picture;
  const canvas = new OffscreenCanvas(sketch.width, sketch.height);
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  if (pen && picture) {
    const [width, height] = [sketch.width / sketch.pixel, sketch.height / sketch.pixel];
    const fit = fitting(picture, width, height);
    pen.scale(sketch.pixel, sketch.pixel);
    pen.lineJoin = "round";
    paintTravel(pen, picture, sketch, fit);
    paintWork(pen, picture, sketch, fit, Math.max(1, Math.min(5, width / 6 / Math.sqrt(picture.points.length))));
    if (sketch.legs[0] !== undefined) paintStart(pen, fit(picture.points, sketch.legs[0]), sketch, width);
  }
  return canvas.transferToImageBitmap();
}

addEventListener("message", (event: MessageEvent<Sketch>) => {
  const image = paint(event.data);
  postMessage(image, { transfer: [image] });
});
