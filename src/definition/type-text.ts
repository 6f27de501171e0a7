/** `Name`, `[Name]` or `[Name!]`, each with an optional `!`. A list never holds null, so the last two are alike. */
export const TYPE_TEXT = /^(?:([A-Za-z]\w*)|\[([A-Za-z]\w*)!?\])(!)?$/;

export interface TypeText {
  readonly name: string;
  readonly list: boolean;
  readonly required: boolean;
}

export function parseTypeText(text: string): TypeText {
  const [, single, element, mark] = TYPE_TEXT.exec(text) ?? [];
  return { name: single ?? element ?? text, list: element !== undefined, required: mark !== undefined };
}
