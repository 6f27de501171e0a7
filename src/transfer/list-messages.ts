const SHOWN = 20;

/** Several messages as the lines of one, cut short. */
export function listMessages(messages: readonly string[]): string {
  const more = messages.length > SHOWN ? [`… and ${messages.length - SHOWN} more.`] : [];
  return [...messages.slice(0, SHOWN), ...more].join('\n');
}

export function underHeading(heading: string, lines: string): string {
  return lines.includes('\n') ? `${heading}:\n${lines.replace(/^/gm, '  ')}` : `${heading}: ${lines}`;
}
