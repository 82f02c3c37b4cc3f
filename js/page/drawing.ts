/** The two pictures: the route, and the demon's energy over time. */

import type { Frame, Picture, Sketch } from "./messages.js";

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

/** The route's canvas. A worker paints it, and is given one sketch at a time. */
export class RouteView {
  readonly #painter = new Worker(new URL("painter.js", import.meta.url), { type: "module" });
  #wanted: [Picture | undefined, Frame | undefined] = [undefined, undefined];
  /** The picture that the painter has. */
  #sent: Picture | undefined;
  #isBusy = false;
  #isDue = false;

  constructor(readonly canvas: HTMLCanvasElement) {
    this.#painter.onmessage = ({ data: image }: MessageEvent<ImageBitmap>) => {
      if (this.#sent === this.#wanted[0]) {
        const { pen, width, height } = fresh(canvas);
        pen.drawImage(image, 0, 0, width, height);
      }
      image.close();
      this.#isBusy = false;
      if (this.#isDue) this.draw(...this.#wanted);
    };
  }

  draw(picture: Picture | undefined, frame: Frame | undefined): void {
    this.#wanted = [picture, frame];
    this.#isDue = this.#isBusy;
    if (!picture?.points.length)
      return this.#say(picture ? "This file has no coordinates to draw." : "Drop a file here");
    if (this.#isBusy) return;

    const style = getComputedStyle(this.canvas);
    const [ink = "", travel = "", start = "", paper = "", pens = ""] = ["ink", "travel", "start", "paper", "pens"].map(
      (name) => style.getPropertyValue(`--${name}`).trim(),
    );
    const sketch: Sketch = {
      ...(picture !== this.#sent && { picture }),
      legs: frame?.legs ?? new Uint32Array(),
      routes: frame?.best.plan?.legs,
      width: Math.max(1, Math.floor(this.canvas.clientWidth * devicePixelRatio)),
      height: Math.max(1, Math.floor(this.canvas.clientHeight * devicePixelRatio)),
      pixel: devicePixelRatio,
      colours: { ink, travel, start, paper, pens: pens.split(" ") },
    };
    this.#painter.postMessage(sketch);
    [this.#sent, this.#isBusy] = [picture, true];
  }

  #say(words: string): void {
    const { pen, width, height, colour } = fresh(this.canvas);
    pen.fillStyle = colour("quiet");
    pen.font = "15px system-ui, sans-serif";
    pen.textAlign = "center";
    pen.fillText(words, width / 2, height / 2);
  }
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
