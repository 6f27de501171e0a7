/** What stack traces call a plugin's code. */
export const scriptName = (entry: string): string => `${entry} (bundled)`;

export function isFromPluginCode(error: unknown): boolean {
  return error instanceof Error && error.stack?.includes(`${scriptName('')}:`) === true;
}
