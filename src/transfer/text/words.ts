const MISSING_MARKS = new Set('n/a|n.a.|na|#n/a|null|\\n|none|nan|-|--|–|—|.|..|...|…|?'.split('|'));

const TRUE_WORDS = 'true yes y t 1 on ja wahr oui vrai sí si sim verdadero да';
const FALSE_WORDS = 'false no n f 0 off nein falsch non faux não falso нет';
const BOOLEANS = new Map<string, boolean>([
  ...TRUE_WORDS.split(' ').map((word) => [word, true] as const),
  ...FALSE_WORDS.split(' ').map((word) => [word, false] as const),
]);

/** Whether trimmed text stands for "no value" in a column that is not text. */
export function isMissingMark(text: string, extraMarks: readonly string[] = []): boolean {
  return (
    text === '' || (text.length <= 4 && MISSING_MARKS.has(text.toLowerCase())) || extraMarks.includes(text)
  );
}

export function readBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(text.toLowerCase());
}

export function splitItems(text: string, separator: string): string[] {
  return text
    .split(separator)
    .map((item) => item.trim())
    .filter(Boolean);
}
