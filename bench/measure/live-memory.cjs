/** Needs --expose-gc. The pause lets finalizers and weak references let go. */
exports.liveMemory = async () => {
  globalThis.gc();
  await new Promise((resolve) => setTimeout(resolve, 100));
  globalThis.gc();
  return process.memoryUsage();
};
