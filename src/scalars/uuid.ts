import { defineScalar, expected } from './scalar.ts';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export const uuidScalar = defineScalar({
  name: 'UUID',
  description: 'A UUID, returned in lower case: `"123e4567-e89b-12d3-a456-426614174000"`.',
  operators: 'equality',
  keyType: 'string',
  parse(input) {
    if (typeof input === 'string' && UUID.test(input)) return input.toLowerCase();
    throw expected('a UUID such as "123e4567-e89b-12d3-a456-426614174000"', input);
  },
});
