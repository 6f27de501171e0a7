import { createTestGateway, type TestGatewayOptions } from 'attrium/testing';
import { afterFile, type DATABASES, emptyDatabase } from './databases.ts';

/** The planner's cached counts and the look for other processes' changes belong to no request. */
const BACKGROUND = /^\/\* (estimate|poll) \*\//;

/**
 * A gateway on a new database of this kind, or on `options.db`. `plugins` is a list or a folder. It throws their
 * problems unless `options.allowProblems` is set, and is closed after the test file.
 */
export async function startGateway(
  kind: (typeof DATABASES)[number],
  plugins: TestGatewayOptions['plugins'],
  options: TestGatewayOptions = {},
) {
  const db = options.db ?? (await emptyDatabase(kind));
  const statements: string[] = [];
  const onStatement = (text: string) => {
    if (!BACKGROUND.test(text)) statements.push(text);
    options.onStatement?.(text);
  };
  const gateway = await createTestGateway({ ...options, plugins, db, onStatement });
  afterFile(gateway.close);
  return { ...gateway, db, statements };
}
