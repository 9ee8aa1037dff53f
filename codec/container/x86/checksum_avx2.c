/* XXH3 compiled for AVX2. Debian's library is built for SSE2, which takes twice as long. */
#include "codec/container/frame.h"

#ifdef HAS_CHECKSUM_AVX2
#pragma GCC target("avx2")
#include <immintrin.h>

#define XXH_INLINE_ALL
#define XXH_PREFETCH_DIST 2048 /* a block is far larger than the near caches */
#define XXH_VECTOR 2
#include <xxhash.h>

uint64_t checksum_avx2(struct span bytes)
{
    return XXH3_64bits(bytes.data, bytes.size);
}
#endif
