/* cobz train, and compress --model. */
#include "samples/generator/generator.h"
#include "tests/support/shell.h"

#include <criterion/criterion.h>

static void write_sample(const char *name, const struct sample *sample, uint64_t seed, size_t count)
{
    struct buffer records = {0};

    sample_generate(sample, seed, count, &records);
    scratch_write(name, scratch_keep(&records));
}

Test(train, model_serves_other_data_and_the_result_decodes_by_itself)
{
    static const char *const methods[] = {"trained", "lyons", "cormack"};

    write_sample("may.dat", &orders_sample, 1, 1500);
    write_sample("june.dat", &orders_sample, 2, 1500);
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        shell_expect(0,
                     "cobz train -b \"$ROOT/samples/orders.cpy\" -m %s may.dat -o model && "
                     "cobz compress --verify -f --model model june.dat && rm model && "
                     "cobz decompress -c june.dat.cobz | cmp - june.dat",
                     methods[i]);
        assert_contains(shell_expect(0, "cobz info june.dat.cobz").out, methods[i]);
        cr_assert_lt(scratch_read("june.dat.cobz").size, scratch_read("june.dat").size * 2 / 3);
    }
}

Test(train, model_gives_the_bytes_that_training_on_the_input_gives)
{
    write_sample("loans.dat", &loan_sample, 1, 500);
    shell_expect(0,
                 "cp \"$ROOT/samples/loan.cpy\" . && cobz train -b loan.cpy -c < loans.dat > m &&"
                 "cobz compress -m trained -b loan.cpy loans.dat &&"
                 "cobz compress -c --model m -b loan.cpy loans.dat | cmp - loans.dat.cobz");
}

Test(train, unrelated_data_still_comes_back)
{
    write_sample("loans.dat", &loan_sample, 1, 300);
    scratch_write("noise", scratch_noise(5000, 1));
    shell_expect(0, "cobz train -b \"$ROOT/samples/loan.cpy\" loans.dat -o m && seq 999 > lines &&"
                    ": > empty && for f in noise lines empty; do "
                    "cobz -q --model m < $f | cobz -d | cmp - $f || exit 1; done");
}

Test(train, mistakes_are_named)
{
    static const struct {
        int status;
        const char *line, *message;
    } mistakes[] = {
        {2, "train data", "name the model with -o"},
        {2, "train -m zstd data -o n", "has no model"},
        {2, "train -m trained data -o n", "needs a copybook"},
        {1, "train data -o m", "exists"},
        {1, "compress --model missing data", "model missing: cannot open"},
        {1, "compress --model data data", "not a model"},
        {2, "compress --model m -m lyons data", "the model is for the method trained"},
        {2, "compress --model m -b \"$ROOT/samples/student.cpy\" data", "not trained with this"},
        {2, "compress --model m --encoding ascii data", "trained on cp037"},
        {2, "compress --model m --code A=4 data", "give that to 'cobz train'"},
        {1, "test m", "model"},
    };

    write_sample("data", &loan_sample, 1, 50);
    shell_expect(0, "cobz train -b \"$ROOT/samples/loan.cpy\" data -o m");
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_contains(shell_expect(mistakes[i].status, "cobz %s", mistakes[i].line).err,
                        mistakes[i].message);
    cr_assert(!scratch_exists("n") && !scratch_exists("data.cobz"));
}
