/** Something an operator must put right, such as a busy port. The command line prints it as one line. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}
