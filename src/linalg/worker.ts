/** The entry point of a pool worker. The heap must be in place before its modules load. */
import { workerData } from "node:worker_threads";

Object.assign(globalThis, { climsplineHeap: workerData.heap });
import("./pool.ts").then(({ serve }) => serve(workerData));
