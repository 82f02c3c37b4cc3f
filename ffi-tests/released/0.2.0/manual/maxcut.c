/* The largest cut of the Petersen graph, against a clock. */
#include <demon.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void check(demon_status status) {
  if (status != DEMON_OK) {
    fprintf(stderr, "%s\n", demon_status_message(status));
    exit(1);
  }
}

int main(void) {
  demon_term edges[15];
  for (uint32_t i = 0; i < 5; i++) {
    edges[3 * i] = (demon_term){.weight = 1, .i = i, .j = (i + 1) % 5};
    edges[3 * i + 1] = (demon_term){.weight = 1, .i = i, .j = i + 5};
    edges[3 * i + 2] = (demon_term){.weight = 1, .i = i + 5, .j = (i + 2) % 5 + 5};
  }
  demon_model model = {.size = sizeof model, .domain = DEMON_DOMAIN_CUT, .form = demon_form_terms(),
                       .variables = 10, .terms = edges, .term_count = 15};
  demon_options options = {.size = sizeof options, .flags = DEMON_PACED};

  size_t size;
  demon_solver *solver;
  check(demon_spins_workspace_size(&model, &options, &size));
  void *workspace = malloc(size);
  check(demon_spins_init(&model, &options, workspace, size, &solver));
  clock_t began = clock();
  for (uint32_t stop = DEMON_RUNNING; stop == DEMON_RUNNING;) {
    check(demon_spins_run(solver, 100, &stop));
    check(demon_set_progress(solver, (uint64_t)(clock() - began), CLOCKS_PER_SEC / 20));
  }

  uint8_t sides[10];
  double energy;
  check(demon_spins_best(solver, sides, 10));
  check(demon_spins_energy(solver, sides, 10, &energy));
  printf("success: cut %g\n", -energy); /* success: cut 12 */
  free(workspace);
  return 0;
}
