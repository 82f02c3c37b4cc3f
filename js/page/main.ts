/** The page's controls. Whatever comes from a file is shown through `textContent`. */

import { choices, forgetReading, offer, reading, vehicleFields } from "./choices.js";
import { drawSeries, RouteView, type Sample } from "./drawing.js";
import { button, canvas, input, select, text } from "./elements.js";
import type { Choices, Frame, Picture, Remark, Reply, Task } from "./messages.js";
import { format, result } from "./result.js";

/** WebAssembly has 4 GiB in all, and a file is held several times over. */
const LARGEST_FILE = 256 * 2 ** 20;

/** The methods that a route or a job can get. Only some leave their choices to a demon. */
const METHODS: Record<string, { name: string; hasDemon: boolean }> = {
  kicks: { name: "kicks and Lin–Kernighan moves", hasDemon: true },
  "ruin-and-recreate": { name: "ruin and recreate", hasDemon: true },
  population: { name: "a population of routes", hasDemon: false },
  regions: { name: "a population for each region", hasDemon: false },
};

/** A file that the visitor has given. */
interface Upload {
  name: string;
  bytes: Promise<Uint8Array>;
  /** About the other files that came with it. */
  notes: string[];
}

/** One file under one set of choices, and what its searches have shown. */
interface Run {
  upload: Upload;
  choices: Choices;
  searches: number;
  span: number;
  lengths: Sample[];
  demons: Sample[];
  picture?: Picture;
  frame?: Frame;
  /** Ends the search, while there is one. */
  cancel?: (() => void) | undefined;
}

const route = new RouteView(canvas("route"));
let current: Run | undefined;
let isDrawDue = false;

function draw(): void {
  if (isDrawDue) return;
  isDrawDue = true;
  requestAnimationFrame(() => {
    isDrawDue = false;
    route.draw(current?.picture, current?.frame);
    drawSeries(canvas("lengths"), current?.lengths ?? [], current?.span ?? 1, "travel", format);
    drawSeries(canvas("demons"), current?.demons ?? [], current?.span ?? 1, "demon", format);
  });
}

function refresh(): void {
  const { picture, frame, cancel } = current ?? {};
  text("result").textContent = current && picture && frame ? result(picture, frame, current.choices.trip) : "";
  const method = METHODS[frame?.method ?? ""];
  text("method").textContent = method ? `, by ${method.name}` : "";
  text("demon").hidden = method?.hasDemon === false;
  button("toggle").textContent = cancel ? "Stop" : "Search again";
  button("toggle").disabled = !current;
  button("download").disabled = !frame;
  draw();
}

/** Gives a task to a new worker, once the file has come. Returns what ends that, after which nothing more is heard. */
function start(
  { upload, choices }: Run,
  task: Omit<Task, "bytes" | "choices">,
  hear: (reply: Reply) => void,
): () => void {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  let isWanted = true;
  const pass = (reply: Reply) => isWanted && hear(reply);
  const refuse = (text: string) => pass({ refusal: { text, settings: [] } });
  worker.onmessage = (event: MessageEvent<Reply>) => pass(event.data);
  worker.onerror = () => refuse("a part of this page could not be loaded");
  upload.bytes.then(
    (bytes) => worker.postMessage({ ...task, bytes, choices } satisfies Task),
    (fault: unknown) => refuse(fault instanceof Error ? fault.message : String(fault)),
  );
  return () => {
    isWanted = false;
    worker.terminate();
  };
}

function stop(status: string): void {
  if (!current?.cancel) return;
  current.cancel();
  current.cancel = undefined;
  text("status").textContent = status;
  refresh();
}

function showNotes({ notes }: Upload, remarks: Remark[]): void {
  const item = (textContent: string) => Object.assign(document.createElement("li"), { textContent });
  text("notes").replaceChildren(...[...notes, ...remarks.map(offer)].map(item));
}

function record(run: Run, frame: Frame): void {
  const { best, demon, trials, seconds, method } = frame;
  run.frame = frame;
  // The first descent would dwarf all that follows it.
  const value = best.length;
  if (trials > 0 && value !== null) run.lengths.push({ seconds, value });
  if (trials > 0 && METHODS[method]?.hasDemon) run.demons.push({ seconds, value: demon });
}

function search(run: Run): void {
  const { name } = run.upload;
  [run.span, run.lengths, run.demons] = [Number(select("time").value), [], []];
  run.cancel = start(run, { time: run.span, seed: run.searches++, best: run.frame?.best }, (reply) => {
    if ("read" in reply) {
      run.picture ??= reply.read.picture;
      text("summary").textContent = `${name}: ${run.picture.summary}`;
      text("status").textContent = "Searching…";
      showNotes(run.upload, reply.read.notes);
    } else if ("frame" in reply) {
      record(run, reply.frame);
    } else if ("refusal" in reply) {
      text("error").textContent = `${name}: ${offer(reply.refusal)}`;
      stop("");
    } else {
      stop("Done.");
    }
    refresh();
  });
  text("error").textContent = "";
  text("status").textContent = "Reading…";
  refresh();
}

/** Searches a file from nothing, as is chosen now. */
function begin(upload: Upload): void {
  stop("");
  text("summary").textContent = upload.name;
  showNotes(upload, []);
  current = { upload, choices: choices(upload.name), searches: 0, span: 1, lengths: [], demons: [] };
  search(current);
}

async function bytesOf(content: Blob | Promise<Response>): Promise<Uint8Array> {
  if (content instanceof Blob && content.size > LARGEST_FILE)
    throw new Error("the file is larger than this page's limit of 256 MiB");
  const source = content instanceof Blob ? content : await content.catch(() => Response.error());
  if (source instanceof Response && !source.ok) throw new Error("the sample could not be loaded");
  return new Uint8Array(await source.arrayBuffer());
}

function open(name: string, content: Blob | Promise<Response>, notes: string[] = []): void {
  forgetReading();
  begin({ name, bytes: bytesOf(content), notes });
}

function openFirst(files: FileList | null | undefined): void {
  const [file, ...others] = files ?? [];
  const note = `The page takes one file at a time, so it left out ${others.map(({ name }) => name).join(", ")}.`;
  if (file) open(file.name, file, others.length > 0 ? [note] : []);
}

function save(name: string, ending: string | null, bytes: Uint8Array<ArrayBuffer>): void {
  const unpacked = name.replace(/\.gz$/i, "").replace(/\.svgz$/i, ".svg");
  const [, stem = name, own = ""] = /^(.+?)(\.[^.]*)?$/s.exec(unpacked) ?? [];
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: `${stem}-ordered${ending ?? own}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function download(run: Run): void {
  text("error").textContent = "";
  const cancel = start(run, { seed: 0, best: run.frame?.best }, (reply) => {
    cancel();
    if ("file" in reply) save(run.upload.name, reply.file.ending, reply.file.bytes);
    if ("refusal" in reply && run === current)
      text("error").textContent =
        `The download failed: ${reply.refusal.text}. The result is kept, so you can try again.`;
  });
}

/** Begins anew when a control changes, if it matters to the file. */
function restartOn(control: HTMLElement, matters: (isJob: boolean | undefined) => boolean): void {
  control.addEventListener("change", () => current && matters(current.picture?.isJob) && begin(current.upload));
}

for (const control of [select("trip"), ...vehicleFields]) restartOn(control, (isJob) => isJob !== true);
restartOn(select("nesting"), (isJob) => isJob !== false);
restartOn(reading, () => true);
reading.addEventListener("submit", (event) => event.preventDefault());

input("file").addEventListener("change", () => {
  openFirst(input("file").files);
  input("file").value = "";
});
for (const sample of document.querySelectorAll<HTMLButtonElement>("[data-sample]")) {
  const name = sample.dataset.sample ?? "";
  sample.addEventListener("click", () => {
    if (sample.dataset.speed) input("speed").value = sample.dataset.speed;
    open(name, fetch(`samples/${name}`));
  });
}
let pressedOn: Run | undefined;
button("toggle").addEventListener("mousedown", () => (pressedOn = current));
button("toggle").addEventListener("click", (event) => {
  // The second click of a double click would undo the first. So would a click that left a field, and so began a search.
  if (event.detail > 1 || (event.detail === 1 && pressedOn !== current)) return;
  if (current?.cancel) stop("Stopped.");
  else if (current) search(current);
});
button("download").addEventListener("click", (event) => event.detail < 2 && current && download(current));
addEventListener("keydown", (event) => event.key === "Escape" && stop("Stopped."));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  openFirst(event.dataTransfer?.files);
});
new ResizeObserver(draw).observe(canvas("route"));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
refresh();
