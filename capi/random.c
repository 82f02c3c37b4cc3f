/* Rust seeds its hash tables from ProcessPrng, which the Wine of Debian 12 lacks. The linker sends those calls here
 * instead, to the older name that Windows has for the same generator. */
#include <windows.h>

BOOLEAN NTAPI SystemFunction036(void *buffer, ULONG length);

BOOL WINAPI __wrap_ProcessPrng(BYTE *buffer, SIZE_T length) { return length <= MAXDWORD && SystemFunction036(buffer, (ULONG)length); }
