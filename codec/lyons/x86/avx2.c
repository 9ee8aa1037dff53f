/* The kernel for AVX2 and BMI2. */
#include "codec/lyons/kernel.h"

#ifdef CPU_X86
#include "codec/lyons/x86/avx2_parts.h"

#include "codec/lyons/row_template.h"

const struct kernel lyons_avx2_kernel = KERNEL_FUNCTIONS;
#endif
