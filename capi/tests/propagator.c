/* A propagator that lets at most one of the variables 1 to 4 be true. It prints "ok" if all goes as
 * the header says. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "drupe.h"

enum { COUNT = 4 };

typedef struct {
  void *solver;
  int32_t chosen; /* the first true variable, or 0 */
  uint32_t chosen_at, level, group;
  int explained;
} at_most_one;

static void assign(void *data, const int32_t *lits, size_t count) {
  at_most_one *self = data;
  assert(drupe_level(self->solver) == self->level);
  for (size_t i = 0; i < count; i++) {
    assert(drupe_value(self->solver, lits[i]) == lits[i]);
    if (lits[i] > 0 && !self->chosen) self->chosen = lits[i], self->chosen_at = self->level;
  }
}

static void new_level(void *data) { ((at_most_one *)data)->level++; }

static void backtrack(void *data, uint32_t level) {
  at_most_one *self = data;
  self->level = level;
  if (self->chosen_at > level) self->chosen = 0;
}

static void propagate(void *data) {
  at_most_one *self = data;
  for (int32_t var = 1; self->chosen && var <= COUNT; var++)
    if (var != self->chosen) drupe_imply(self->solver, -var);
}

static void explain(void *data, int32_t lit) {
  at_most_one *self = data;
  int32_t reason[] = {lit, -self->chosen};
  drupe_add_lemma(self->solver, reason, 2, 1, self->group);
  self->explained++;
}

static int32_t decide(void *data) {
  at_most_one *self = data;
  return drupe_value(self->solver, 3) ? 0 : 3;
}

static const drupe_propagator AT_MOST_ONE = {0, assign, new_level, backtrack, propagate, explain, decide, NULL};

static void start(at_most_one *self, void *solver) {
  *self = (at_most_one){.solver = solver};
  drupe_set_propagator(solver, self, &AT_MOST_ONE);
  for (int32_t var = 1; var <= COUNT; var++) drupe_observe(solver, var);
}

static void add(void *solver, int32_t first, int32_t second) {
  ipasir_add(solver, first), ipasir_add(solver, second), ipasir_add(solver, 0);
}

static void takes_part_in_search(void) {
  at_most_one self;
  void *solver = ipasir_init();
  start(&self, solver);
  assert(ipasir_solve(solver) == 10 && self.level == 0 && self.explained == 0);
  for (int32_t var = 1; var <= COUNT; var++) assert(ipasir_val(solver, var) == (var == 3 ? var : -var));
  ipasir_assume(solver, 1), ipasir_assume(solver, 9), ipasir_assume(solver, 2);
  assert(ipasir_solve(solver) == 20 && self.explained == 1);
  assert(ipasir_failed(solver, 1) && ipasir_failed(solver, 2) && !ipasir_failed(solver, 9));
  drupe_set_propagator(solver, NULL, NULL);
  ipasir_assume(solver, 3), ipasir_assume(solver, 4);
  assert(ipasir_solve(solver) == 10 && !drupe_error(solver));
  ipasir_release(solver);
}

static void colours_its_reasons(void) {
  at_most_one self;
  void *solver = drupe_init_interpolating();
  start(&self, solver);
  /* Group 1 has all four variables, and says 1 or 2. Group 2 says 3 or 4. */
  add(solver, 1, 2), add(solver, 3, -3), add(solver, 4, -4);
  drupe_colour(solver, 2);
  add(solver, 3, 4);
  self.group = 2;
  assert(ipasir_solve(solver) == 0 && strstr(drupe_error(solver), "would become shared"));
  self = (at_most_one){.solver = solver, .group = 1};
  assert(ipasir_solve(solver) == 20);
  const drupe_circuit *circuit = drupe_interpolate(solver, NULL, 1);
  assert(circuit && circuit->input_count == 2 && circuit->gate_count == 1);
  assert(circuit->variables[0] + circuit->variables[1] == 3 + 4);
  ipasir_release(solver);
}

static int calls;

/* Rejects a model in each way that needs no clause, and then stops. */
static int check_model(void *solver, const int32_t *model, size_t count) {
  assert(count == (calls < 2 ? 1u : 2u) && drupe_value(solver, 1) == model[0]);
  if (calls == 0) assert(drupe_is_decision(solver, 1)), drupe_backtrack(solver, 0);
  if (calls == 1) assert(drupe_new_var(solver) == 2);
  if (calls == 2) drupe_stop(solver);
  calls++;
  return 0;
}

static void imply_too_early(void *solver, const int32_t *lits, size_t count) { drupe_imply(solver, lits[count - 1]); }
static void imply_zero(void *solver) { drupe_imply(solver, 0); }
static void imply_two(void *solver) { drupe_imply(solver, 2); }
static void add_null(void *solver) { drupe_add_lemma(solver, NULL, 1, 0, 0); }
static int32_t decide_on_nothing(void *data) { return data ? INT32_MIN : 0; }

static void fails(void *solver, drupe_propagator propagator, const char *words) {
  drupe_set_propagator(solver, solver, &propagator);
  assert(ipasir_solve(solver) == 0 && strstr(drupe_error(solver), words));
  drupe_set_propagator(solver, NULL, NULL);
  assert(ipasir_solve(solver) == 10);
}

static void survives_breaches(void) {
  void *solver = ipasir_init();
  drupe_observe(solver, 1);
  drupe_set_propagator(solver, solver, &(drupe_propagator){.is_lazy = 1, .check_model = check_model});
  assert(ipasir_solve(solver) == 0 && calls == 3 && !drupe_error(solver));
  fails(solver, (drupe_propagator){.check_model = check_model}, "rejected a model");
  fails(solver, (drupe_propagator){.assign = imply_too_early}, "can act on the search");
  fails(solver, (drupe_propagator){.propagate = imply_zero}, "0 is not a literal");
  fails(solver, (drupe_propagator){.propagate = add_null}, "null");
  fails(solver, (drupe_propagator){.decide = decide_on_nothing}, "is not a literal");
  fails(solver, (drupe_propagator){.propagate = imply_two}, "must explain 2");
  drupe_unobserve(solver, 2);
  fails(solver, (drupe_propagator){.propagate = imply_two}, "not observed");
  assert(drupe_level(solver) == 0 && strstr(drupe_error(solver), "only a propagator's callback"));
  ipasir_release(solver);
}

int main(void) {
  takes_part_in_search();
  colours_its_reasons();
  survives_breaches();
  puts("ok");
  return 0;
}
