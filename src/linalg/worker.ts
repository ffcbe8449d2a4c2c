/** The entry point of a pool worker. The heap must be in place before its modules load. */
import type { SharedHeap } from "./heap.ts";

interface Invitation {
  heap: SharedHeap;
  control: Int32Array;
  message: Uint8Array;
  rank: number;
}

globalThis.addEventListener("message", async (event: Event): Promise<void> => {
  const { heap, control, message, rank } = (event as MessageEvent<Invitation>).data;
  Object.assign(globalThis, { climsplineHeap: heap });
  const { serve } = await import("./pool.ts");
  await serve(control, message, rank);
});
