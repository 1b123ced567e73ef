/* IPASIR, the incremental interface of the SAT Competition, as drupe implements it.
 *
 * A literal is a non-zero number, and its negative is its negation. Variables need no declaring.
 * One solver must not be used by two threads at once. A callback must not call its solver: such a
 * call does nothing, and leaves a message for drupe_error. */
#ifndef DRUPE_IPASIR_H
#define DRUPE_IPASIR_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The solver's name and version. */
const char *ipasir_signature(void);

/* A new solver with no clauses, and its end. */
void *ipasir_init(void);
void ipasir_release(void *solver);

/* Adds a literal to the present clause, or ends that clause with 0. */
void ipasir_add(void *solver, int32_t lit_or_zero);

/* Takes a literal to be true in the next solve only. */
void ipasir_assume(void *solver, int32_t lit);

/* 10 if satisfiable, 20 if unsatisfiable, and 0 if interrupted or after an error. */
int ipasir_solve(void *solver);

/* After 10: lit if it is true, -lit if it is false, and 0 if its variable was never used. */
int32_t ipasir_val(void *solver, int32_t lit);

/* After 20: 1 if the refutation needs this assumption, and else 0. */
int ipasir_failed(void *solver, int32_t lit);

/* A solve asks this function now and then, and stops if it returns non-zero. Null turns it off. */
void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *data));

/* Hands over each learned clause of up to max_length literals, ended by 0 and valid during the
 * call. Null turns it off. */
void ipasir_set_learn(void *solver, void *data, int max_length,
                      void (*learn)(void *data, int32_t *clause));

#ifdef __cplusplus
}
#endif

#endif
