// The problems on offer. They are the files that `drupe explain` has as examples too.

import circuit from '../../../examples/explain/circuit.txt';
import first from '../../../examples/explain/first.txt';
import machine from '../../../examples/explain/machine.txt';
import minimize from '../../../examples/explain/minimize.txt';
import pigeons from '../../../examples/explain/pigeons.txt';
import reorder from '../../../examples/explain/reorder.txt';
import sequence from '../../../examples/explain/sequence.txt';
import systems from '../../../examples/explain/systems.txt';
import trim from '../../../examples/explain/trim.txt';
import weather from '../../../examples/explain/weather.txt';

/** @type {Record<string, { title: string, clauses: string } & Partial<import('./state.js').State>>} */
export const EXAMPLES = {
  first: { title: 'A first interpolant', clauses: first },
  weather: { title: 'Rain and wet grass', clauses: weather },
  trim: { title: 'Trim drops a lemma', clauses: trim },
  minimize: { title: 'Minimizing shrinks the proof', clauses: minimize },
  reorder: { title: 'Reordering gives CNF', clauses: reorder, system: 'gurfinkel-vizel', minimize: '0', reorder: '1' },
  systems: { title: 'The systems differ', clauses: systems },
  pigeons: { title: 'Pigeons and holes', clauses: pigeons },
  circuit: { title: 'A half adder', clauses: circuit },
  sequence: { title: 'A sequence', clauses: sequence },
  machine: { title: 'A model checker', clauses: machine },
};
