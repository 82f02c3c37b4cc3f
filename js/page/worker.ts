/** Does one task. The page stops a search by ending the worker, and keeps its last frame. */

import { compile, run } from "../src/engine.js";
import type { Task } from "./messages.js";

async function serve({ bytes, ...task }: Task): Promise<void> {
  try {
    run(await compile(), (library) => library.serve(task, bytes));
    postMessage({ done: true });
  } catch (fault) {
    postMessage({ error: fault instanceof Error ? fault.message : String(fault) });
  }
}

addEventListener("message", (event: MessageEvent<Task>) => void serve(event.data));
