// What the firmware needs of a board. mps2.c is a Cortex-M4's, and desktop.c the one to compare with.
#include <stdint.h>

void board_print(const char *text);
// Starts the count of instructions, and reads it. A board that cannot count gives 0.
void board_start_count(void);
uint32_t board_count(void);
// The most bytes of stack in use at any time since the last call; 0 if that is unknown.
uint32_t board_stack_mark(void);

static inline void board_print_number(const char *label, uint32_t number) {
    char digits[12] = {0}, *first = &digits[11];
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    board_print(label);
    board_print(first);
}
