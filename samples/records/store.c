/* Keeps fixed-length records compressed one by one, as a database or a queue would.
 *
 *     store MODEL RECORD-LENGTH < FILE
 */
#include "codec/cobz.h" /* outside this source tree: <cobz.h> */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int store_all(const cobz_codec *codec, size_t length)
{
    static unsigned char record[COBZ_RECORD_MAX];
    static unsigned char coded[COBZ_RECORD_MAX + COBZ_RECORD_OVERHEAD];
    static unsigned char restored[COBZ_RECORD_MAX];
    size_t count = 0;
    size_t before = 0;
    size_t after = 0;
    cobz_error error;

    for (size_t size; (size = fread(record, 1, length, stdin)) > 0; count++) {
        size_t coded_size;
        size_t restored_size;

        if (cobz_encode_record(codec, record, size, coded, sizeof coded, &coded_size, &error) ||
            cobz_decode_record(codec, coded, coded_size, restored, sizeof restored, &restored_size,
                               &error)) {
            fprintf(stderr, "store: record %zu: %s\n", count + 1, error.message);
            return 1;
        }
        if (restored_size != size || memcmp(restored, record, size) != 0) {
            fprintf(stderr, "store: record %zu has changed\n", count + 1);
            return 1;
        }
        before += size;
        after += coded_size;
    }
    printf("%zu records, %zu bytes, stored in %zu\n", count, before, after);
    return ferror(stdin) != 0;
}

int main(int argc, char **argv)
{
    size_t length = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
    cobz_error error;

    if (length == 0 || length > COBZ_RECORD_MAX) {
        fputs("Usage: store MODEL RECORD-LENGTH < FILE\n", stderr);
        return 2;
    }

    cobz_codec *codec = cobz_codec_load(argv[1], &error);
    if (!codec) {
        fprintf(stderr, "store: %s\n", error.message);
        return 1;
    }

    int status = store_all(codec, length);
    cobz_codec_free(codec);
    return status;
}
