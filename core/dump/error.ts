/** The text cannot be imported at all. The message is for the person who gave it. */
export class DumpError extends Error {
  override readonly name = 'DumpError';
}
