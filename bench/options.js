import { parseArgs } from 'node:util';

const SECTIONS = ['throughput', 'access', 'scaling', 'bulk', 'memory', 'startup', 'reload', 'transfer'];
const WORKLOADS = ['W1', 'W2', 'W3', 'W4', 'W5', 'W6', 'W7'];
const SERVERS = ['postgraphile', 'handwritten', 'postgres', 'sqlite', 'postgres-uncached', 'sqlite-uncached'];

const USAGE = `Usage: npm run bench -- [section ...] [flags]

Sections (default: all): ${SECTIONS.join(', ')}

  --only W2,W3     these workloads of throughput; with scaling, the shapes whose names contain a word
  --servers a,b    among ${SERVERS.join(', ')};
                   the last four are Attrium on that database, with and without its record cache
  --seconds 1      length of one timed turn of throughput and access
  --rounds 5       turns for each server
  --scale 1        multiplies the size of every data set; from 0.01 to 1, in hundredths
  --profile        Attrium writes a CPU profile of each timed workload to bench/.cache/profiles
  --prepare        only fills the cache of loaded databases for the chosen sections`;

const FLAGS = {
  only: { type: 'string' },
  servers: { type: 'string' },
  seconds: { type: 'string', default: '1' },
  rounds: { type: 'string', default: '5' },
  scale: { type: 'string', default: '1' },
  profile: { type: 'boolean', default: false },
  prepare: { type: 'boolean', default: false },
  help: { type: 'boolean', default: false },
};

/** The command line, checked. Ends the process for `--help` or a mistake. */
export function readOptions() {
  try {
    const { values, positionals } = parseArgs({ options: FLAGS, allowPositionals: true });
    if (!values.help) return resolve(values, positionals);
    console.log(USAGE);
    process.exit(0);
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    process.exit(2);
  }
}

function resolve(flags, sections) {
  const only = flags.only?.split(',');
  const servers = among(SERVERS, flags.servers?.split(',') ?? SERVERS, 'server');
  const implied = only ? ['throughput'] : SECTIONS;
  const chosen = among(SECTIONS, sections.length > 0 ? sections : implied, 'section');
  const hundredths = Math.round(within(flags, 'scale', 0.01, 1) * 100);
  return {
    sections: chosen,
    only: only && chosen.includes('throughput') ? among(WORKLOADS, only, 'workload') : only,
    servers,
    serversNamed: flags.servers !== undefined,
    databases: servers.filter((name) => name === 'postgres' || name === 'sqlite'),
    seconds: within(flags, 'seconds', 0.1, 60),
    rounds: Math.round(within(flags, 'rounds', 1, 50)),
    scale: hundredths / 100,
    small: hundredths * 1000,
    large: hundredths * 10_000,
    profile: flags.profile,
    prepare: flags.prepare,
  };
}

function among(known, given, noun) {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`Unknown ${noun} "${unknown}". Choose from ${known.join(', ')}.`);
  return known.filter((name) => given.includes(name));
}

function within(flags, name, least, most) {
  const value = Number(flags[name]);
  if (value >= least && value <= most) return value;
  throw new Error(`--${name} takes a number from ${least} to ${most}, not "${flags[name]}".`);
}
