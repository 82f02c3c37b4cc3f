/** Does one task. The page stops a search by ending the worker, and keeps its last frame. */

import { compile, run } from "../src/engine.js";
import type { Reply, Task } from "./messages.js";

async function serve({ bytes, ...task }: Task): Promise<Reply> {
  const module = await compile().catch(() => undefined);
  if (!module) return { refusal: { text: "a part of this page could not be loaded", settings: [] } };
  try {
    run(module, (library) => library.serve(task, bytes));
    return { done: true };
  } catch (fault) {
    return { refusal: { text: fault instanceof Error ? fault.message : String(fault), settings: [] } };
  }
}

addEventListener("message", (event: MessageEvent<Task>) => void serve(event.data).then((reply) => postMessage(reply)));
