const FENCE = /^```\w*\s*$/;
const isJsonComment = (line: string): boolean => line.trimStart().startsWith('//');

/** Takes away what web pages, chats and editors put around a profile. Every line and column stays where it is. */
export function withoutPasteMarks(text: string): string {
  const lines = text
    .split('\n')
    .map((line) => line.replace(/^[\u00a0 -]+|:\u00a0/g, (spacing) => spacing.replaceAll('\u00a0', ' ')));
  const isFilled = (line: string): boolean => line.trim() !== '';
  const ends = [lines.findIndex(isFilled), lines.findLastIndex(isFilled)];
  const isFenced = ends.every((index) => FENCE.test(lines[index] ?? ''));
  const bare = lines.map((line, index) => (isFenced && ends.includes(index) ? '' : line));
  const isJson = bare
    .find((line) => isFilled(line) && !isJsonComment(line))
    ?.trimStart()
    .startsWith('{');
  return bare.map((line) => (isJson && isJsonComment(line) ? '' : line)).join('\n');
}
