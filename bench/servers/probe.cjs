// Loaded into every measured process. It does nothing until the benchmark asks it something.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');
const { liveMemory } = require('../measure/live-memory.cjs');

let profiler;

const COMMANDS = {
  rss: () => process.memoryUsage.rss(),
  liveMemory,
  async startProfile() {
    profiler = new (require('node:inspector/promises').Session)();
    profiler.connect();
    await profiler.post('Profiler.enable');
    await profiler.post('Profiler.start');
  },
  async stopProfile(file) {
    const { profile } = await profiler.post('Profiler.stop');
    profiler.disconnect();
    writeFileSync(file, JSON.stringify(profile));
  },
};

/** Linux starts `maxRSS` at the size of the parent process, but not VmHWM. */
function peakKilobytes() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

if (isMainThread && process.channel) {
  process.on('message', async ({ command, argument }) => {
    process.send({ result: await COMMANDS[command](argument) });
  });
  // Nothing outlives a benchmark that was interrupted.
  process.on('disconnect', () => process.exit(1));
  process.channel.unref();
  process.on('exit', () => writeFileSync(process.env.BENCH_PEAK_FILE, String(peakKilobytes() * 1024)));
}
