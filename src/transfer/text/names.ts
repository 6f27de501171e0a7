import anyAscii from 'any-ascii';

/** Columns about the record itself, as an export writes them. */
export const IDENTITY_COLUMNS = ['id', '_version', '_createdAt', '_updatedAt', '_owner'] as const;
export type IdentityColumn = (typeof IDENTITY_COLUMNS)[number];

/** The column in which a file of rejected rows gives the cause. Reading ignores it. */
export const ERROR_COLUMN = '_error';

export function isIdentityColumn(name: string): name is IdentityColumn {
  return (IDENTITY_COLUMNS as readonly string[]).includes(name);
}

/** Whether a file with these columns was written by a full export. */
export function isExport(names: readonly string[]): boolean {
  return ['id', '_version', '_createdAt'].every((name) => names.includes(name));
}

/** The words of a name in any script, in ASCII letters and digits. */
export function wordsOf(name: string): string[] {
  const spelled = name.normalize('NFC').replaceAll('%', ' percent ').replace(/['’]/g, '');
  return (
    anyAscii(spelled)
      .replace(/['`]/g, '')
      .match(/[a-z\d]+/gi) ?? []
  );
}

/** `Number` for `partNumber`. */
export function lastWordOf(name: string): string {
  return wordsOf(name.replace(/([a-z])([A-Z])/g, '$1 $2')).at(-1) ?? '';
}

/** What is left of a name without its case, accents, spacing and punctuation. */
export function looseName(name: string): string {
  return wordsOf(name).join('').toLowerCase();
}
