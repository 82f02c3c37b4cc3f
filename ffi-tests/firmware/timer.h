/* A micro:bit's timer. It ticks at 16 MHz, and QEMU gives each instruction 64 ns. */
#include <stdint.h>

#define TIMER(offset) (*(volatile uint32_t *)(0x40008000u + (offset)))

static inline __attribute__((always_inline)) void start_timer(void) { TIMER(0x510) = 0, TIMER(0x508) = 3, TIMER(0) = 1; }

static inline __attribute__((always_inline)) uint32_t ticks(void) {
  TIMER(0x40) = 1;
  return TIMER(0x540);
}
