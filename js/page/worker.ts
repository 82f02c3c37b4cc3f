/** Does one task. The page stops a search by ending the worker, and keeps its last frame. */

import { compile, run } from "../src/engine.js";
import type { Task } from "./messages.js";

async function serve(task: Task): Promise<void> {
  let began: number | undefined;
  try {
    run(await compile(), {
      problem: {
        file: {
          name: task.name,
          trip: task.trip,
          nesting: task.nesting,
          order: "order" in task ? task.order : undefined,
        },
      },
      options: { time: "time" in task ? task.time : undefined, progress: false },
      data: task.bytes,
      listen(message, bytes) {
        began ??= performance.now();
        postMessage({ ...message, bytes, seconds: (performance.now() - began) / 1000 });
        return true;
      },
    });
    postMessage({ done: true });
  } catch (fault) {
    postMessage({ error: fault instanceof Error ? fault.message : String(fault) });
  }
}

addEventListener("message", (event: MessageEvent<Task>) => void serve(event.data));
