/* cobz_pack(model, row) and cobz_unpack(model, packed), over the record API. */
#include "bindings/sqlite/extension.h"

#include <string.h>

typedef cobz_status record_coder(const cobz_codec *codec, const void *from, size_t size, void *to,
                                 size_t capacity, size_t *needed, cobz_error *error);

/* One function's state in one connection. A model takes far longer to open than a row to code, so
 * the last one is kept. */
struct row_function {
    record_coder *code;
    void *model;
    size_t model_size;
    cobz_codec *codec;
    unsigned char result[COBZ_RECORD_MAX + COBZ_RECORD_OVERHEAD];
};

static void forget_model(struct row_function *function)
{
    cobz_codec_free(function->codec);
    sqlite3_free(function->model);
    function->codec = NULL;
    function->model = NULL;
}

static void free_function(void *function)
{
    forget_model(function);
    sqlite3_free(function);
}

static bool use_model(struct row_function *function, sqlite3_value *model, cobz_error *error)
{
    const void *bytes = sqlite3_value_type(model) == SQLITE_BLOB ? sqlite3_value_blob(model) : NULL;
    size_t size = sqlite3_value_bytes(model);

    if (!bytes) {
        *error =
            (cobz_error){COBZ_ERROR_USAGE, "the model must be a BLOB with what cobz train wrote"};
        return false;
    }
    if (function->codec && size == function->model_size &&
        memcmp(bytes, function->model, size) == 0)
        return true;
    forget_model(function);
    function->model = sqlite3_malloc64(size);
    if (!function->model) {
        *error = (cobz_error){COBZ_ERROR_MEMORY, "out of memory"};
        return false;
    }
    function->model_size = size;
    function->codec = cobz_codec_open(memcpy(function->model, bytes, size), size, error);
    return function->codec;
}

static void code_row(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    struct row_function *function = sqlite3_user_data(call);
    cobz_error error;
    size_t size;

    (void)count;
    if (sqlite3_value_type(arguments[1]) == SQLITE_NULL)
        return;
    const void *row = sqlite3_value_blob(arguments[1]);

    if (use_model(function, arguments[0], &error) &&
        function->code(function->codec, row ? row : "", sqlite3_value_bytes(arguments[1]),
                       function->result, sizeof function->result, &size, &error) == COBZ_OK) {
        sqlite3_result_blob64(call, function->result, size,
                              SQLITE_TRANSIENT); // NOLINT(performance-no-int-to-ptr)
        return;
    }
    char message[sizeof error.message + sizeof "cobz: "];

    sqlite3_result_error(call, sqlite3_snprintf(sizeof message, message, "cobz: %s", error.message),
                         -1);
}

static int add_function(sqlite3 *db, const char *name, record_coder *code)
{
    struct row_function *function = sqlite3_malloc64(sizeof *function);

    if (!function)
        return SQLITE_NOMEM;
    *function = (struct row_function){.code = code};
    return sqlite3_create_function_v2(db, name, 2,
                                      SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS,
                                      function, code_row, NULL, NULL, free_function);
}

int register_row_functions(sqlite3 *db)
{
    int status = add_function(db, "cobz_pack", cobz_encode_record);

    return status == SQLITE_OK ? add_function(db, "cobz_unpack", cobz_decode_record) : status;
}
