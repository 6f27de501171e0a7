import type { Command } from 'commander';
import { type ProjectOptions, withProjectOptions } from './options.ts';

export function registerSchema(program: Command): void {
  withProjectOptions(program.command('schema'))
    .description('print the GraphQL schema')
    .option('--federation', 'print it as a federation subgraph')
    .action(async (options: ProjectOptions & { federation?: boolean }) => {
      const { printSchema } = await import('graphql');
      const { openRuntime } = await import('../gateway/runtime.ts');
      const runtime = await openRuntime(options);
      try {
        const lease = await runtime.acquire();
        lease.release();
        console.log(printSchema(lease.generation.schema));
      } finally {
        await runtime.close();
      }
    });
}
