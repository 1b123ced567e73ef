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

/** One pigeon more than there are holes. */
export function pigeons(holes) {
  const places = Array.from({ length: holes + 1 }, (_, pigeon) => Array.from({ length: holes }, (_, hole) => pigeon * holes + hole + 1));
  const clashes = places.flatMap((one, index) => places.slice(0, index).flatMap((other) => one.map((lit, hole) => [-lit, -other[hole]])));
  return [...places, ...clashes];
}
