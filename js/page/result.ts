/** A result in words. */

import type { Frame, Picture, Trip } from "./messages.js";

const MEASURED: Record<Trip, string> = {
  round: "as a round trip",
  "from-first": "one way from the first point",
  "first-to-last": "one way from the first point to the last",
};

export const format = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 6 });

export function result(picture: Picture, { best: { length, plan }, inputLength }: Frame, trip: Trip): string {
  if (length === null) return "Every route found has a forbidden leg.";
  const amount = (length: number) => `${format(length)} ${picture.unit ?? ""}`.trim();
  if (plan) {
    const { legs, unserved } = plan;
    const named = unserved.slice(0, 20).join(", ") + (unserved.length > 20 ? ` and ${unserved.length - 20} more` : "");
    const routes = `Length ${amount(length)} on ${legs.length} ${legs.length === 1 ? "route" : "routes"}.`;
    return unserved.length === 0 ? routes : `${routes} No vehicle could serve ${named}.`;
  }
  const words = `Length ${amount(length)}${picture.isJob ? "" : ` ${MEASURED[trip]}`}`;
  if (!Number.isFinite(inputLength)) return `${words}. The file's order has a forbidden leg.`;
  if (length === inputLength) return `${words}, the same as in the file's order.`;
  const change = (100 * (length - inputLength)) / Math.abs(inputLength || 1);
  return `${words}, ${Math.abs(change).toFixed(1)}% ${change < 0 ? "less" : "more"} than the file's ${amount(inputLength)}.`;
}
