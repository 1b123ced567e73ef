/* Uses every function of both headers but those of propagator.c. It prints "ok" if all went as they say. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "drupe.h"

static void add(void *solver, int32_t first, int32_t second) {
  ipasir_add(solver, first);
  if (second) ipasir_add(solver, second);
  ipasir_add(solver, 0);
}

static void add_pigeons(void *solver, int holes) {
  for (int pigeon = 0; pigeon <= holes; pigeon++) {
    for (int hole = 1; hole <= holes; hole++) ipasir_add(solver, pigeon * holes + hole);
    ipasir_add(solver, 0);
    for (int other = 0; other < pigeon; other++)
      for (int hole = 1; hole <= holes; hole++)
        add(solver, -(pigeon * holes + hole), -(other * holes + hole));
  }
}

static void answers_queries(void) {
  void *solver = ipasir_init();
  add(solver, -1, 2);
  add(solver, -2, 3);
  ipasir_assume(solver, 1);
  assert(ipasir_solve(solver) == 10);
  assert(ipasir_val(solver, 3) == 3 && ipasir_val(solver, -2) == 2 && ipasir_val(solver, 99) == 0);
  ipasir_assume(solver, 4);
  ipasir_assume(solver, 1);
  ipasir_assume(solver, -3);
  assert(ipasir_solve(solver) == 20);
  assert(ipasir_failed(solver, 1) && ipasir_failed(solver, -3) && !ipasir_failed(solver, 4));
  assert(ipasir_solve(solver) == 10 && !drupe_error(solver));
  ipasir_release(solver);
}

/* It also tries to free its own solver, which must do nothing. */
static int stop(void *solver) {
  ipasir_release(solver);
  return 1;
}

static void count(void *counter, int32_t *clause) {
  int length = 0;
  while (clause[length]) length++;
  assert(length <= 5);
  ++*(int *)counter;
}

static void obeys_callbacks(void) {
  void *solver = ipasir_init();
  int learned = 0;
  assert(drupe_set_option(solver, "inprocess", 0));
  add_pigeons(solver, 8);
  ipasir_set_terminate(solver, solver, stop);
  assert(ipasir_solve(solver) == 0 && strstr(drupe_error(solver), "callback"));
  ipasir_set_terminate(solver, NULL, NULL);
  ipasir_set_learn(solver, &learned, 5, count);
  assert(ipasir_solve(solver) == 20 && learned > 0);
  ipasir_release(solver);
}

/* Bit v of `values` is the value of variable v. */
static int evaluate(const drupe_circuit *circuit, uint32_t edge, int values) {
  size_t node = edge / 2;
  int value = 0;
  if (node > circuit->input_count) {
    const uint32_t *fanins = circuit->fanins + 2 * (node - circuit->input_count - 1);
    value = evaluate(circuit, fanins[0], values) && evaluate(circuit, fanins[1], values);
  } else if (node > 0) {
    value = values >> circuit->variables[node - 1] & 1;
  }
  return value ^ (int)(edge & 1);
}

static void interpolates(void) {
  void *solver = drupe_init_interpolating();
  add(solver, -3, 1);
  add(solver, -3, -2);
  ipasir_assume(solver, 3);
  drupe_colour(solver, 2);
  add(solver, -1, 2);
  assert(!drupe_interpolate(solver, NULL, 1) && strstr(drupe_error(solver), "no refutation"));
  assert(ipasir_solve(solver) == 20);
  assert(!drupe_interpolate(solver, "craig", 1) && strstr(drupe_error(solver), "craig"));
  assert(drupe_set(solver, "system", "mcmillan") && drupe_set(solver, "core_first", "false"));
  assert(!drupe_set(solver, "system", NULL) && !drupe_set(solver, "minimize", "often"));
  const drupe_circuit *circuit = drupe_interpolate(solver, "pudlak", 1);
  assert(circuit && circuit->output_count == 1 && circuit->gate_count == 1);
  /* Only "1 and not 2" fits. */
  for (int values = 0; values < 8; values += 2)
    assert(evaluate(circuit, circuit->outputs[0], values) == (values == 2));
  ipasir_release(solver);
}

static void survives_misuse(void) {
  void *solver = ipasir_init();
  assert(ipasir_solve(NULL) == 0 && !drupe_error(NULL));
  ipasir_release(NULL);
  assert(ipasir_val(solver, 1) == 0 && strstr(drupe_error(solver), "no model"));
  assert(!drupe_set_option(solver, NULL, 1) && !drupe_set_option(solver, "stable", 9));
  assert(!drupe_interpolate(solver, NULL, 1) && strstr(drupe_error(solver), "keeps no proof"));
  ipasir_add(solver, INT32_MAX);
  assert(ipasir_solve(solver) == 0 && strstr(drupe_error(solver), "ended with 0"));
  ipasir_add(solver, 0);
  assert(ipasir_solve(solver) == 10 && ipasir_val(solver, INT32_MAX) == INT32_MAX);
  add(solver, INT32_MIN, 1);
  assert(ipasir_solve(solver) == 0 && strstr(drupe_error(solver), "not a literal"));
  ipasir_release(solver);
}

/* A solve that returns 0 leaves no answer of the solve before. */
static void gives_no_stale_answer(void) {
  void *solver = drupe_init_interpolating();
  add(solver, 1, 0);
  drupe_colour(solver, 2);
  ipasir_assume(solver, -1);
  assert(ipasir_solve(solver) == 20 && ipasir_failed(solver, -1));
  ipasir_add(solver, 2);
  assert(ipasir_solve(solver) == 0);
  assert(!ipasir_failed(solver, -1) && !drupe_interpolate(solver, NULL, 1));
  ipasir_add(solver, 0);
  assert(ipasir_solve(solver) == 10 && ipasir_val(solver, 1) == 1);
  ipasir_assume(solver, 0);
  assert(ipasir_solve(solver) == 0 && ipasir_val(solver, 1) == 0);
  ipasir_release(solver);
}

static void refuses_a_stray_group(void) {
  void *solver = drupe_init_interpolating();
  drupe_colour(solver, (uint32_t)-1);
  assert(strstr(drupe_error(solver), "above the limit"));
  add(solver, 1, 0);
  assert(ipasir_solve(solver) == 0);
  ipasir_release(solver);
}

int main(void) {
  assert(strncmp(ipasir_signature(), "drupe-", 6) == 0);
  answers_queries();
  obeys_callbacks();
  interpolates();
  survives_misuse();
  gives_no_stale_answer();
  refuses_a_stray_group();
  puts("ok");
  return 0;
}
