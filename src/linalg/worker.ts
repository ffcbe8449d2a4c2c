/** The entry point of a pool worker. The heap must be in place before its modules load. */
import type { Invitation } from "./pool.ts";

function join(invitation: Invitation): void {
  Object.assign(globalThis, { climsplineHeap: invitation.heap });
  // Nearly every job needs the linear algebra, and loading it now keeps the first from waiting.
  import("./mod.ts").then(() => import("./pool.ts")).then(({ serve }) => serve(invitation));
}

if (globalThis.name === "web") {
  addEventListener("message", (event) => join((event as MessageEvent).data), { once: true });
} else {
  join(process.getBuiltinModule("node:worker_threads").workerData);
}
