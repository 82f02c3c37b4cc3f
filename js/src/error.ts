/** The library refused a problem or an option. */
export class DemonError extends Error {
  override name = "DemonError";
}
