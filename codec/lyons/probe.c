/* Codes the probed rows, and scales what they take to the block. */
#include "codec/lyons/probe.h"

bool probe_plan(const struct plan *plan, const struct sample *probe, struct coding_memory *memory,
                struct estimate *estimate)
{
    *estimate = (struct estimate){0};
    if (!coding_memory_fit(memory, plan))
        return false;
    for (uint32_t shape = 0; shape < plan->shape_count; shape++) {
        struct row_list list = probe->shapes[shape];
        uint64_t coded = 0;
        uint64_t exceptions = 0;

        if (list.count == 0)
            continue;
        for (size_t i = 0; i < list.count; i++) {
            struct row_size size = row_measure(plan, shape, list.rows[i], memory);

            coded += size.bits;
            exceptions += size.patch_bytes ? 8 * (size.patch_bytes + 1) : 0;
        }

        uint64_t misfits = exceptions + (plan->shapes[shape].is_guess ? coded : 0);
        estimate->total += (coded + exceptions) * probe->population[shape] / list.count;
        estimate->misfits += misfits * probe->population[shape] / list.count;
        estimate->row_bits[shape] = (coded + exceptions) / list.count + 1;
    }
    return true;
}
