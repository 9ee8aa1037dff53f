/* The whole command beside the zstd command, start-up and page faults included. */
#include "tests/bench/duel.h"

static void measure(const struct bench *bench, const struct setting *setting,
                    const struct data_set *set, struct trip trips[SIDES])
{
    const struct tool tools[SIDES] = {tool_of_setting(bench, setting, set, "-T1"), zstd_tool};

    tool_race(tools, SIDES, set, bench->runs, trips);
}

static void run(const struct bench *bench)
{
    duel_run(bench, "beside `zstd -3`, as whole processes", measure);
}

const struct part speed_part = {"speed", "the command beside zstd -3", run};
