/** The two pictures: the route, and the demon's energy over time. */

import type { Frame, Picture, Place } from "./messages.js";

const MARGIN = 12;

/** A canvas, cleared and sharp, with its size in CSS pixels and the page's colours. */
function fresh(canvas: HTMLCanvasElement): {
  pen: CanvasRenderingContext2D;
  width: number;
  height: number;
  colour: (name: string) => string;
} {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw on a canvas");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = pen.lineCap = "round";
  const style = getComputedStyle(canvas);
  return { pen, width, height, colour: (name) => style.getPropertyValue(`--${name}`) };
}

function range(values: Iterable<number>): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return [least, most];
}

/** A function that fits the picture's places into a box. */
function fitting({ points, lines, isPage, isGlobe }: Picture, width: number, height: number): (place: Place) => Place {
  const all = [points, ...lines].flat();
  const [left, right] = range(all.map(([x]) => x));
  const [bottom, top] = range(all.map(([, y]) => y));
  // A degree of longitude is shorter away from the equator.
  const narrowing = isGlobe ? Math.max(0.1, Math.cos(((bottom + top) * Math.PI) / 360)) : 1;
  const fit = Math.min((width - 2 * MARGIN) / ((right - left) * narrowing), (height - 2 * MARGIN) / (top - bottom));
  const scale = Number.isFinite(fit) ? fit : 1;
  return ([x, y]) => [
    width / 2 + (x - (left + right) / 2) * scale * narrowing,
    height / 2 + (y - (bottom + top) / 2) * scale * (isPage ? 1 : -1),
  ];
}

export function drawRoute(canvas: HTMLCanvasElement, picture?: Picture, frame?: Frame): void {
  const { pen, width, height, colour } = fresh(canvas);
  if (!picture?.points.length) {
    pen.fillStyle = colour("quiet");
    pen.font = "15px system-ui, sans-serif";
    pen.textAlign = "center";
    pen.fillText(picture ? "This file has no coordinates to draw." : "Drop a file here", width / 2, height / 2);
    return;
  }
  const place = fitting(picture, width, height);
  const dot = Math.max(1, Math.min(5, width / 8 / Math.sqrt(picture.points.length)));

  const legs = frame?.legs ?? [];
  let drawn = 0;
  for (const [route, count] of (frame?.plan?.legs ?? [legs.length]).entries()) {
    pen.beginPath();
    for (const [at, index] of legs
      .slice(drawn, drawn + count)
      .flat()
      .entries()) {
      const point = picture.points[index];
      if (point) pen[at % 2 === 0 ? "moveTo" : "lineTo"](...place(point));
    }
    // The golden angle keeps the hues of routes apart, however many there are.
    pen.strokeStyle = frame?.plan ? `hsl(${210 + 137.5 * route} 65% 48%)` : colour("travel");
    pen.stroke();
    drawn += count;
  }

  pen.beginPath();
  pen.strokeStyle = pen.fillStyle = colour("ink");
  for (const line of picture.lines.length > 0 ? picture.lines : picture.points.map((point) => [point])) {
    for (const [at, [x, y]] of line.map(place).entries()) {
      if (line.length === 1) pen.fillRect(x - dot / 2, y - dot / 2, dot, dot);
      else pen[at === 0 ? "moveTo" : "lineTo"](x, y);
    }
  }
  pen.stroke();
}

export interface Sample {
  seconds: number;
  value: number;
}

/** Values over `span` seconds, with the highest and the lowest written beside them. */
export function drawSeries(
  canvas: HTMLCanvasElement,
  samples: Sample[],
  span: number,
  name: string,
  format: (value: number) => string,
): void {
  const { pen, width, height, colour } = fresh(canvas);
  if (samples.length === 0) return;
  const [least, most] = range(samples.map(({ value }) => value));
  const [top, bottom] = [MARGIN + 14, height - MARGIN - 14];

  pen.beginPath();
  for (const { seconds, value } of samples) {
    const share = most > least ? (value - least) / (most - least) : 0;
    pen.lineTo(MARGIN + Math.min(1, seconds / span) * (width - 2 * MARGIN), bottom - share * (bottom - top));
  }
  pen.strokeStyle = colour(name);
  pen.lineWidth = 1.5;
  pen.stroke();

  pen.fillStyle = colour("quiet");
  pen.font = "12px system-ui, sans-serif";
  pen.fillText(format(most), MARGIN, top - 8);
  pen.fillText(format(least), MARGIN, bottom + 16);
  pen.textAlign = "right";
  pen.fillText(`${span} s`, width - MARGIN, bottom + 16);
}
