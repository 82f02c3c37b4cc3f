/* A sweep in parts. It needs no operating system, so it also runs on the emulated boards. */
#include <demon.h>
#include <string.h>

#include "board.h"

enum { SIDE = 5 };

static int failures;
#define CHECK(condition) ((condition) ? (void)0 : (void)(failures++, board_print_number(__LINE__, ": " #condition "\n")))

static uint64_t workspace[1200];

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
  a_lattice_is_swept_in_parts();
  if (failures == 0) board_print("success: in parts\n"); /* success: in parts */
  return failures != 0;
}
