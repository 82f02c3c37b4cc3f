/* Times all of an example that is linked with --wrap=main. */
#include "board.h"
#include "timer.h"

int __real_main(void);

int __wrap_main(void) {
  start_timer();
  const int status = __real_main();
  board_print_number(ticks(), "\n");
  return status;
}
