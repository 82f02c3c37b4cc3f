/** The page's controls. Whatever comes from a file is shown through `textContent`. */

import { drawRoute, drawSeries, type Sample } from "./drawing.js";
import type { Fleet, Frame, Nesting, Picture, Reply, Task, Trip } from "./messages.js";

/** WebAssembly has 4 GiB in all, and a file is held several times over. */
const LARGEST_FILE = 256 * 2 ** 20;

function element<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

const text = (id: string) => element(id, HTMLElement);
const canvas = (id: string) => element(id, HTMLCanvasElement);
const button = (id: string) => element(id, HTMLButtonElement);
const [chooser, time] = [element("file", HTMLInputElement), element("time", HTMLSelectElement)];
const trip = element("trip", HTMLSelectElement);
const nesting = element("nesting", HTMLSelectElement);

const vehicleFields = ["vehicles", "capacity", "speed"].map((id) => element(id, HTMLInputElement));

const MEASURED: Record<Trip, string> = {
  round: "as a round trip",
  "from-first": "one way from the first point",
  "first-to-last": "one way from the first point to the last",
};

/** The methods that a route or a job can get. Only some leave their choices to a demon. */
const METHODS: Record<string, { name: string; hasDemon: boolean }> = {
  kicks: { name: "kicks and Lin–Kernighan moves", hasDemon: true },
  "ruin-and-recreate": { name: "ruin and recreate", hasDemon: true },
  population: { name: "a population of routes", hasDemon: false },
  regions: { name: "a population for each region", hasDemon: false },
};

/** One file, and what its search has shown. */
interface Run {
  name: string;
  bytes: Uint8Array;
  trip: Trip;
  nesting: Nesting;
  fleet: Fleet;
  span: number;
  lengths: Sample[];
  demons: Sample[];
  picture?: Picture;
  frame?: Frame;
  worker?: Worker;
}

let current: Run | undefined;
let isDrawDue = false;

const format = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 6 });

function result({ picture, frame, trip }: Run): string {
  if (!picture || !frame) return "";
  if (frame.length === null) return "Every route found has a forbidden leg.";
  const amount = (length: number) => `${format(length)} ${picture.unit ?? ""}`.trim();
  if (frame.plan) {
    const { legs, unserved } = frame.plan;
    const named = unserved.slice(0, 20).join(", ") + (unserved.length > 20 ? ` and ${unserved.length - 20} more` : "");
    const routes = `Length ${amount(frame.length)} on ${legs.length} ${legs.length === 1 ? "route" : "routes"}.`;
    return unserved.length === 0 ? routes : `${routes} No vehicle could serve ${named}.`;
  }
  const length = `Length ${amount(frame.length)}${picture.isJob ? "" : ` ${MEASURED[trip]}`}`;
  if (!Number.isFinite(frame.inputLength)) return `${length}. The file's order has a forbidden leg.`;
  if (frame.length === frame.inputLength) return `${length}, the same as in the file's order.`;
  const change = (100 * (frame.length - frame.inputLength)) / Math.abs(frame.inputLength || 1);
  return `${length}, ${Math.abs(change).toFixed(1)}% ${change < 0 ? "less" : "more"} than the file's ${amount(frame.inputLength)}.`;
}

function draw(): void {
  if (isDrawDue) return;
  isDrawDue = true;
  requestAnimationFrame(() => {
    isDrawDue = false;
    drawRoute(canvas("route"), current?.picture, current?.frame);
    drawSeries(canvas("lengths"), current?.lengths ?? [], current?.span ?? 1, "travel", format);
    drawSeries(canvas("demons"), current?.demons ?? [], current?.span ?? 1, "demon", format);
  });
}

function refresh(): void {
  text("result").textContent = current ? result(current) : "";
  const method = METHODS[current?.frame?.method ?? ""];
  text("method").textContent = method ? `, by ${method.name}` : "";
  text("demon").hidden = method?.hasDemon === false;
  button("toggle").textContent = current?.worker ? "Stop" : "Search again";
  button("toggle").disabled = !current?.worker && !current?.picture;
  button("download").disabled = !current?.frame;
  draw();
}

function start(task: Task, hear: (reply: Reply) => void): Worker {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onmessage = (event: MessageEvent<Reply>) => hear(event.data);
  worker.onerror = () => hear({ error: "the search could not start in this browser" });
  worker.postMessage(task);
  return worker;
}

function stop(word: string): void {
  if (!current?.worker) return;
  current.worker.terminate();
  current.worker = undefined;
  text("status").textContent = word && `${word} ${result(current)}`;
  refresh();
}

function fail(name: string, message: string): void {
  stop("");
  text("error").textContent = `${name}: ${message}.`;
}

function clear(): void {
  stop("");
  current = undefined;
  for (const id of ["error", "summary", "notes", "status"]) text(id).replaceChildren();
  refresh();
}

/** What the fields for the vehicles say. One that is empty or not valid says nothing. */
function fleet(): Fleet {
  const [vehicles, capacity = [], speed] = vehicleFields.map((field) =>
    field.value !== "" && field.reportValidity() ? field.value.trim().split(/ +/).map(Number) : [],
  );
  return { vehicles: vehicles?.[0] ?? null, capacity, speed: speed?.[0] ?? null };
}

function search(name: string, bytes: Uint8Array): void {
  clear();
  const run: Run = {
    name,
    bytes,
    trip: trip.value as Trip,
    nesting: nesting.value as Nesting,
    fleet: fleet(),
    span: Number(time.value),
    lengths: [],
    demons: [],
  };
  current = run;
  run.worker = start(
    { name, bytes, trip: run.trip, nesting: run.nesting, fleet: run.fleet, time: run.span },
    (reply) => {
      if (current !== run || !run.worker) return;
      if ("picture" in reply) {
        run.picture = reply.picture;
        text("summary").textContent = `${name}: ${reply.picture.summary}`;
        text("notes").replaceChildren(
          ...reply.picture.notes.map((note) => Object.assign(document.createElement("li"), { textContent: note })),
        );
      } else if ("frame" in reply) {
        const { length, demon, trials, seconds, method } = reply.frame;
        run.frame = reply.frame;
        // The first descent would dwarf all that follows it.
        if (trials > 0 && length !== null) run.lengths.push({ seconds, value: length });
        if (trials > 0 && METHODS[method]?.hasDemon) run.demons.push({ seconds, value: demon });
      } else if ("error" in reply) {
        fail(name, reply.error);
      } else {
        stop("Done.");
      }
      refresh();
    },
  );
  text("status").textContent = "Searching…";
  refresh();
}

async function open(name: string, content: Blob | Promise<Response>): Promise<void> {
  try {
    const source = await content;
    if (source instanceof Response && !source.ok) throw new Error("the sample could not be loaded");
    if (source instanceof Blob && source.size > LARGEST_FILE)
      throw new Error("the file is larger than this page's limit of 256 MiB");
    search(name, new Uint8Array(await source.arrayBuffer()));
  } catch (fault) {
    clear();
    fail(name, fault instanceof Error ? fault.message : String(fault));
  }
}

function download(): void {
  if (!current?.frame) return;
  const { name, bytes, trip, nesting, fleet, frame, picture } = current;
  const worker = start({ name, bytes, trip, nesting, fleet, frame }, (reply) => {
    if ("error" in reply) text("error").textContent = `${name}: ${reply.error}.`;
    if (!("file" in reply)) return worker.terminate();
    const unpacked = name.replace(/\.gz$/i, "").replace(/\.svgz$/i, ".svg");
    const [, stem = name, ending = ""] = /^(.+?)(\.[^.]*)?$/s.exec(unpacked) ?? [];
    const solution = frame.plan?.file.startsWith("route,") === false ? ".sol" : ".csv";
    const other = picture?.summary.includes("TSPLIB") ? ".tour" : solution;
    const href = URL.createObjectURL(new Blob([reply.file.bytes], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), {
      href,
      download: `${stem}-ordered${reply.file.isSameFormat ? ending : other}`,
    }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

function openFirst(files: FileList | null | undefined): void {
  const file = files?.[0];
  if (file) void open(file.name, file);
}

chooser.addEventListener("change", () => {
  openFirst(chooser.files);
  chooser.value = "";
});
for (const sample of document.querySelectorAll<HTMLButtonElement>("[data-sample]")) {
  const name = sample.dataset.sample ?? "";
  sample.addEventListener("click", () => {
    if (sample.dataset.speed) element("speed", HTMLInputElement).value = sample.dataset.speed;
    void open(name, fetch(`samples/${name}`));
  });
}
for (const field of vehicleFields)
  field.addEventListener("change", () => current && !current.picture?.isJob && search(current.name, current.bytes));
button("toggle").addEventListener("click", () =>
  current?.worker ? stop("Stopped.") : current && search(current.name, current.bytes),
);
trip.addEventListener("change", () => current && !current.picture?.isJob && search(current.name, current.bytes));
nesting.addEventListener(
  "change",
  () => current && current.picture?.isJob !== false && search(current.name, current.bytes),
);
button("download").addEventListener("click", download);
addEventListener("keydown", (event) => event.key === "Escape" && stop("Stopped."));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  openFirst(event.dataTransfer?.files);
});
addEventListener("resize", draw);
refresh();
