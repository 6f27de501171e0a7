import { type DestinationStream, type LevelWithSilent, pino } from 'pino';

type Log = (fields: object, message: string) => void;

/** The part of pino's interface that Attrium uses. A failure is passed in the field `err`. */
export interface Logger {
  readonly debug: Log;
  readonly info: Log;
  readonly warn: Log;
  readonly error: Log;
}

/** JSON lines, to standard error unless a destination is given. */
export function createLogger(level: LevelWithSilent = 'warn', destination?: DestinationStream): Logger {
  return pino(
    {
      level,
      base: undefined,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    destination ?? process.stderr,
  );
}

/** Only these properties: a driver's error carries stored values in its others. */
export function describeError(error: unknown, causes = 3): object {
  if (typeof error !== 'object' || error === null) return { message: String(error) };
  const { name, message, code, stack, cause } = error as NodeJS.ErrnoException;
  return {
    name,
    message,
    code,
    stack,
    cause: cause && causes > 0 ? describeError(cause, causes - 1) : undefined,
  };
}
