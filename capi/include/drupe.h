/* What drupe adds to IPASIR: options, colours, interpolants and error messages. */
#ifndef DRUPE_H
#define DRUPE_H

#include <stddef.h>

#include "ipasir.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Interpolants as an and-inverter graph, numbered as in AIGER. Node 0 is false, the inputs are the
 * nodes from 1, and the gates follow, each after its fan-ins. An edge is twice its node, plus 1 if
 * it negates. Later versions may add fields at the end. */
typedef struct drupe_circuit {
  size_t input_count, gate_count, output_count;
  const int32_t *variables; /* the solver's variable for each input */
  const uint32_t *fanins;   /* two edges for each gate */
  const uint32_t *outputs;  /* output i separates the groups up to i + 1 from the rest */
} drupe_circuit;

/* Like ipasir_init, but the solver keeps its proof, so that it can interpolate. */
void *drupe_init_interpolating(void);

/* Each sets any option that `drupe options` lists: to a number, or to text such as "pudlak" or
 * "true". It returns 1 if it did, and else 0. */
int drupe_set_option(void *solver, const char *name, uint32_t value);
int drupe_set(void *solver, const char *name, const char *value);

/* Sets the group, from 1, of the assumptions that follow and of the clauses that end from now on.
 * It starts as 1. */
void drupe_colour(void *solver, uint32_t group);

/* After ipasir_solve has returned 20: the sequence of interpolants, or null. `system` is a name
 * such as "mcmillan", or null for the option `system`; `effort` is 0 to 3. The terminate function
 * is obeyed. The solver owns the result, until the next call of this function or its release. */
const drupe_circuit *drupe_interpolate(void *solver, const char *system, uint32_t effort);

/* What last went wrong, or null if nothing has. The text lasts until the next call to the solver.
 * After an error that lost part of a clause, every solve returns 0. */
const char *drupe_error(void *solver);

#ifdef __cplusplus
}
#endif

#endif
