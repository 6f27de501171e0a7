// What a plugin gets when it imports 'attrium'. The running copy hands it over, so that its errors are recognised.
export { definePlugin } from '../definition/define-plugin.ts';
export { AttriumError } from '../errors/attrium-error.ts';
