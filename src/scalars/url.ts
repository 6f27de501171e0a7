import { defineScalar, expected } from './scalar.ts';
import { parseText } from './string.ts';

export const urlScalar = defineScalar({
  name: 'URL',
  description: 'An absolute URL, kept as it was written: `"https://example.com/a"`.',
  operators: 'text',
  keyType: 'string',
  parse(input) {
    const text = parseText(input);
    if (text === text.trim() && URL.canParse(text)) return text;
    throw expected('an absolute URL such as "https://example.com"', input);
  },
});
