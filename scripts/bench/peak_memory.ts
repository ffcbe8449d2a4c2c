/** Preloaded into each timed run, to report its peak resident memory in kilobytes. */
globalThis.addEventListener("unload", (): void => {
  console.error(`peak ${process.resourceUsage().maxRSS}`);
});
