/** What the visitor has chosen. The settings for reading a file stay hidden until a remark calls for one. */

import { element, input, select } from "./elements.js";
import type { Choices, Remark, Trip } from "./messages.js";

export const reading = element("reading", HTMLFormElement);
export const vehicleFields = ["vehicles", "capacity", "speed"].map(input);

type Field = HTMLInputElement | HTMLSelectElement;
const field = (name: string) => reading.querySelector<Field>(`[name="${name}"]`);

/** A field that is empty or not valid says nothing. */
function said(field: Field | null): string | null {
  return field && field.value.trim() !== "" && field.reportValidity() ? field.value.trim() : null;
}

const word = (name: string) => said(field(name));
const answer = (name: string) => (word(name) === null ? null : word(name) === "yes");
const list = (name: string) => word(name)?.split(/\s*,\s*/) ?? [];

export function choices(name: string): Choices {
  const [vehicles, capacity = [], speed] = vehicleFields.map((field) => said(field)?.split(/ +/).map(Number) ?? []);
  const table = { columns: list("columns"), id_column: word("id_column"), metric: word("metric") };
  return {
    trip: select("trip").value as Trip,
    hints: {
      name,
      ...table,
      ...Object.fromEntries(["encoding", "decimal", "costs"].map((name) => [name, word(name)])),
      ...Object.fromEntries(["header", "symmetric"].map((name) => [name, answer(name)])),
      ...Object.fromEntries(["matrix", "legs"].map((name) => [name, answer(name) === true])),
    },
    fleet: {
      ...table,
      ...Object.fromEntries(["depots", "loads", "ignore"].map((name) => [name, list(name)])),
      vehicles: vehicles?.[0] ?? null,
      capacity,
      speed: speed?.[0] ?? null,
    },
    nesting: select("nesting").value,
    gather_pens: answer("gather_pens") === true,
    unit: word("unit"),
    digits: word("digits")?.split(/[.:]/).map(Number) ?? null,
    zeros: word("zeros"),
  };
}

/** Shows the settings that would help, and gives the remark in words. */
export function offer({ text, settings }: Remark): string {
  const labels = settings.flatMap((name) => field(name)?.closest("label") ?? []);
  for (const label of labels) label.hidden = false;
  const above = settings.find((name) => vehicleFields.some(({ id }) => id === name));
  return `${text}.${labels.length > 0 ? " You can choose below." : above ? ` Enter the ${above} above.` : ""}`;
}

/** What was said about one file does not hold for the next. */
export function forgetReading(): void {
  reading.reset();
  for (const label of reading.querySelectorAll("label")) label.hidden = true;
}
