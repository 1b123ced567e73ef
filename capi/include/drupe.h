/* What drupe adds to IPASIR: options, colours, interpolants, propagators and error messages. */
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

/* A constraint that takes part in search, as in IPASIR-UP. docs/propagators.md has the contract.
 * Any callback may be null. An array lasts until its callback returns. Each solve starts and ends at
 * level 0, and tells the literals of that level afresh. */
typedef struct drupe_propagator {
  int is_lazy; /* if not 0, only check_model is called */
  void (*assign)(void *data, const int32_t *lits, size_t count);
  void (*new_level)(void *data);
  void (*backtrack)(void *data, uint32_t level);
  void (*propagate)(void *data);
  void (*explain)(void *data, int32_t lit); /* must call drupe_add_lemma once */
  int32_t (*decide)(void *data);            /* an unassigned literal, or 0 */
  int (*check_model)(void *data, const int32_t *model, size_t count); /* 0 rejects it */
} drupe_propagator;

/* Has every solve use a copy of these callbacks, or none if they are null. After a breach of the
 * contract ipasir_solve returns 0, drupe_error has the cause, and the solver can go on. */
void drupe_set_propagator(void *solver, void *data, const drupe_propagator *propagator);

/* A propagator hears and speaks only of observed variables. The callbacks propagate, decide and
 * check_model may observe more. */
void drupe_observe(void *solver, int32_t var);
void drupe_unobserve(void *solver, int32_t var);

/* For each callback but new_level and backtrack. The value is lit, -lit, or 0 if it has none. */
uint32_t drupe_level(void *solver);
int32_t drupe_value(void *solver, int32_t lit);
int drupe_is_decision(void *solver, int32_t lit);

/* For propagate: makes a literal true. Its reason is asked for if it is needed. */
void drupe_imply(void *solver, int32_t lit);
/* For propagate, explain, decide and check_model. With group 0, an interpolating solver puts the
 * clause into the first group that has its variables. After drupe_stop the solve returns 0. */
void drupe_add_lemma(void *solver, const int32_t *lits, size_t count, int forgettable, uint32_t group);
void drupe_stop(void *solver);
/* For propagate, decide and check_model: a new variable, which is observed. */
int32_t drupe_new_var(void *solver);
/* For decide and check_model: goes back to a lower level. */
void drupe_backtrack(void *solver, uint32_t level);

/* What last went wrong, or null if nothing has. The text lasts until the next call to the solver.
 * After an error that lost part of a clause, every solve returns 0. */
const char *drupe_error(void *solver);

#ifdef __cplusplus
}
#endif

#endif
