/* Learns Ackley, Hinton and Sejnowski's 4-2-4 encoder, in which two groups of four units can only
 * agree through two hidden ones. Then it completes a pattern from its first half. */
#include <demon.h>

#include "board.h"

enum { SIDE = 4, VISIBLE = 2 * SIDE, UNITS = VISIBLE + 2 };

static const uint8_t rows[SIDE][VISIBLE] = {
    {1, 0, 0, 0, 1, 0, 0, 0}, {0, 1, 0, 0, 0, 1, 0, 0}, {0, 0, 1, 0, 0, 0, 1, 0}, {0, 0, 0, 1, 0, 0, 0, 1}};
static const uint8_t clamps[UNITS] = {0, 0, 1, 0, DEMON_FREE, DEMON_FREE, DEMON_FREE, DEMON_FREE, DEMON_FREE, DEMON_FREE};

static uint64_t storage[DEMON_MACHINE_WORKSPACE(UNITS) / 8];
static union {
  uint64_t learning[DEMON_TRAINER_WORKSPACE(UNITS, 0) / 8], settling[DEMON_SPINS_WORKSPACE(UNITS) / 8];
} workspace;

static demon_status learn(demon_machine **machine) {
  uint8_t links[UNITS][UNITS];
  for (int i = 0; i < UNITS; i++) {
    for (int j = 0; j < UNITS; j++) links[i][j] = (i / SIDE == j / SIDE) != (i >= VISIBLE || j >= VISIBLE);
  }
  demon_status status = demon_machine_init(VISIBLE, 2, DEMON_TOPOLOGY_LINKS, links[0], storage, sizeof storage, machine);
  if (status != DEMON_OK) return status;
  demon_training training = {.size = sizeof training, .machine = *machine, .rows = rows[0], .row_count = SIDE,
                             .trials = 20000};
  return demon_trainer_solve(&training, &workspace, sizeof workspace, NULL);
}

static demon_status complete(const demon_machine *machine, uint8_t *units) {
  demon_model model = {.size = sizeof model, .form = demon_form_machine(), .machine = machine,
                       .variables = UNITS, .clamps = clamps};
  demon_options options = {.size = sizeof options, .rule = demon_rule_annealed_bound(), .trials = 2000};
  demon_solver *solver;
  demon_status status = demon_spins_init_lean(&model, &options, &workspace, sizeof workspace, &solver);
  for (uint32_t stop = DEMON_RUNNING; status == DEMON_OK && stop == DEMON_RUNNING;) {
    status = demon_spins_run(solver, 100, &stop);
  }
  return status == DEMON_OK ? demon_spins_best(solver, units, UNITS) : status;
}

int main(void) {
  static uint8_t units[UNITS];
  demon_machine *machine;
  demon_status status = learn(&machine);
  if (status == DEMON_OK) status = complete(machine, units);
  board_print(demon_status_message(status));
  board_print(": ");
  for (int i = 0; i < VISIBLE; i++) board_print_number(units[i], i + 1 < VISIBLE ? "" : "\n"); /* success: 00100010 */
  return status;
}
