import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

const root = join(import.meta.dirname, '../..');

export const example = (name) => join(root, 'examples', name);

/** What the command line prints. DRUPE may name a binary that is built already. */
export function run(...words) {
  const [program, ...start] = process.env.DRUPE ? [process.env.DRUPE] : ['cargo', 'run', '--quiet', '--'];
  return execFileSync(program, [...start, ...words], { cwd: root, encoding: 'utf8' });
}

/** The same, without its notes. */
export const drupe = (...words) => run('-q', ...words);

/** Random clauses of three literals, far too many to satisfy. Resolution needs ages to show that. */
export function hardClauses() {
  const variables = 1000;
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;
  return Array.from({ length: 5 * variables }, () => Array.from({ length: 3 }, () => (1 + below(variables)) * (below(2) ? 1 : -1)));
}
