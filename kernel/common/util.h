#pragma once

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b)       ((a) < (b) ? (a) : (b))
#define MAX(a, b)       ((a) > (b) ? (a) : (b))

#define KIB 1024UL
#define MIB (1024 * KIB)

// The arguments from position `format` on are checked as printf's are.
#define PRINTF_LIKE(format) __attribute__((__format__(__printf__, format, (format) + 1)))
