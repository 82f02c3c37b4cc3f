/* The little that the firmware examples need from a board. Replace board.c with your own. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

void board_print(const char *text);
/* Prints the number, and then `after`. */
void board_print_number(int64_t number, const char *after);

#endif
