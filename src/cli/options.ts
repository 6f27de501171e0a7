import { type Command, InvalidArgumentError, Option } from 'commander';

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
        .default('data/attrium.db')
        // SQLite would take an empty name for a temporary database, and lose every write at exit.
        .argParser(notEmpty),
    );
}

export function notEmpty(text: string): string {
  if (text === '') throw new InvalidArgumentError('It cannot be empty.');
  return text;
}
