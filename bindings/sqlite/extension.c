/* The entry point that SQLite looks for in cobz.so. */
#include "bindings/sqlite/extension.h"

SQLITE_EXTENSION_INIT1

COBZ_API int sqlite3_cobz_init(sqlite3 *db, char **message, const sqlite3_api_routines *api);

int sqlite3_cobz_init(sqlite3 *db, char **message, const sqlite3_api_routines *api)
{
    SQLITE_EXTENSION_INIT2(api);
    if (sqlite3_libversion_number() < 3031000) {
        *message = sqlite3_mprintf("cobz needs SQLite 3.31 or later");
        return SQLITE_ERROR;
    }
    int status = register_table(db);

    return status == SQLITE_OK ? register_row_functions(db) : status;
}
