/* The calls that do the work of a long one in parts. It needs no operating system, so it also runs on the emulated boards. */
#include <demon.h>
#include <string.h>

#include "board.h"

enum { SPINS = 12, SIDE = 5 };

static int failures;
#define CHECK(condition) ((condition) ? (void)0 : (void)(failures++, board_print_number(__LINE__, ": " #condition "\n")))

static uint64_t workspace[1200];
static uint32_t starts[SPINS + 1], neighbours[2 * SPINS];
static int32_t weights[2 * SPINS];

/* A ferromagnetic ring. */
static demon_model ring(void) {
  for (uint32_t i = 0; i < SPINS; i++) {
    const uint32_t before = (i + SPINS - 1) % SPINS, after = (i + 1) % SPINS;
    neighbours[2 * i + (before > after)] = before, neighbours[2 * i + (after > before)] = after;
    weights[2 * i] = weights[2 * i + 1] = -1, starts[i + 1] = 2 * i + 2;
  }
  return (demon_model){.size = sizeof(demon_model), .domain = DEMON_DOMAIN_SPIN, .form = demon_form_sparse(),
                       .variables = SPINS, .starts = starts, .neighbours = neighbours, .weights = weights};
}

static void a_model_is_checked_in_parts(void) {
  demon_report report = {.size = sizeof report};
  uint8_t values[SPINS];
  demon_model model = ring();
  CHECK(demon_model_check(&model, 5) == DEMON_OK && model.checked == 5);
  CHECK(demon_model_check(&model, UINT32_MAX) == DEMON_OK && model.checked == SPINS);
  CHECK(demon_spins_solve(&model, NULL, workspace, sizeof workspace, values, SPINS, &report) == DEMON_OK);
  CHECK(report.energy == -SPINS);

  /* The weight from 8 to 9 is not that from 9 to 8. Whichever call gets there refuses it. */
  model = ring(), weights[17] = 3;
  CHECK(demon_model_check(&model, 5) == DEMON_OK);
  CHECK(demon_model_check(&model, 4) == DEMON_ERROR_ASYMMETRIC && model.checked == 5);
  CHECK(demon_spins_solve(&model, NULL, workspace, sizeof workspace, values, SPINS, NULL) == DEMON_ERROR_ASYMMETRIC);
  CHECK(demon_model_check(NULL, 1) == DEMON_ERROR_NULL);
}

static void a_lattice_is_swept_in_parts(void) {
  uint8_t whole[SIDE * SIDE], parts[SIDE * SIDE];
  demon_lattice *lattice;
  CHECK(demon_lattice_init(SIDE, 4, 1, workspace, sizeof workspace, &lattice) == DEMON_OK);
  CHECK(demon_lattice_run(lattice, 3) == DEMON_OK && demon_lattice_sample(lattice, 77, whole, sizeof whole) == DEMON_OK);

  uint32_t calls = 0, swept = 0;
  CHECK(demon_lattice_init(SIDE, 4, 1, workspace, sizeof workspace, &lattice) == DEMON_OK);
  for (uint32_t sweeps = 0; sweeps < 3 && calls < 1000; sweeps += swept, calls++) {
    CHECK(demon_lattice_advance(lattice, 1, &swept) == DEMON_OK);
  }
  CHECK(demon_lattice_sample(lattice, 77, parts, sizeof parts) == DEMON_OK && calls > 3 * SIDE * SIDE);
  CHECK(memcmp(whole, parts, sizeof whole) == 0 && memchr(whole, 0, sizeof whole) && memchr(whole, 1, sizeof whole));
}

int main(void) {
  a_model_is_checked_in_parts();
  a_lattice_is_swept_in_parts();
  if (failures == 0) board_print("success: in parts\n"); /* success: in parts */
  return failures != 0;
}
