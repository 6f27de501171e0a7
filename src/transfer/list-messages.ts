const SHOWN = 20;

/** Several messages as the lines of one, cut short. Only those that are shown are put into words. */
export function listMessages<Item>(messages: readonly Item[], word: (item: Item) => string = String): string {
  const more = messages.length > SHOWN ? [`… and ${messages.length - SHOWN} more.`] : [];
  return [...messages.slice(0, SHOWN).map(word), ...more].join('\n');
}

export function underHeading(heading: string, lines: string): string {
  return lines.includes('\n') ? `${heading}:\n${lines.replace(/^/gm, '  ')}` : `${heading}: ${lines}`;
}
