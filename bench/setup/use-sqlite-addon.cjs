// The product's node_modules has a better-sqlite3 binary for the Node that installed it. This loads the one
// compiled for the benchmark's Node in its place, and leaves every other file of the product as it is.
const { dlopen } = process;

process.dlopen = (module, file, ...flags) =>
  dlopen(module, file.endsWith('better_sqlite3.node') ? process.env.BENCH_SQLITE_ADDON : file, ...flags);
