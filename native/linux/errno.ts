import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';

/** For a negative result of the addon. Node's two tables each lack names that the other has. */
export function errnoName(result: number): string {
  const known = Object.entries(constants.errno).find(([, number]) => number === -result);
  return (known ?? getSystemErrorMap().get(result))?.[0] ?? `errno ${-result}`;
}
