/* The one assertion of the C and C++ tests. `main` returns `failures != 0`. */
#include <stdio.h>

static int failures;

#define CHECK(condition) \
  ((condition) ? (void)0 : (void)(failures++, printf("%s:%d: failed: %s\n", __FILE__, __LINE__, #condition)))
