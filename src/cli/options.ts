import { type Command, Option } from 'commander';

export interface ProjectOptions {
  readonly plugins: string;
  readonly db: string;
}

/** Adds `--plugins` and `--db`, which every command that opens a project takes. */
export function withProjectOptions(command: Command): Command {
  return command
    .addOption(new Option('--plugins <dir>', 'the folder that holds the plugins').default('plugins'))
    .addOption(
      new Option('--db <file or URL>', 'a SQLite file or a postgres:// URL')
        .env('DATABASE_URL')
        .default('data/attrium.db'),
    );
}
