import { deepStrictEqual } from 'node:assert';

/** Throws, showing the difference, unless a server's answer is the expected one. */
export function checkAnswer(what, actual, expected) {
  try {
    deepStrictEqual(actual, expected);
  } catch (error) {
    throw new Error(`Wrong answer: ${what}\n${error.message.slice(0, 2000)}`);
  }
}
