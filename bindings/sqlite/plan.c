/* Pushes a statement's columns, comparisons and rowids down to a cursor. */
#include "bindings/sqlite/extension.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define USED '+'
#define UNUSED '.'
#define ROWID (-1)
#define LAST_USE_BIT 63 /* stands for all later columns too */

#define SCAN_ROWS 1e6
#define SEEK_COST 1e3

/* SQLite compares doubles, and cobz decimals. A bound that is this much wider loses no row. */
#define MARGIN 1e-13

/* '=', '<' or '>', the last two with equality; or 0. */
static char relation_of(int operation)
{
    if (operation == SQLITE_INDEX_CONSTRAINT_LT || operation == SQLITE_INDEX_CONSTRAINT_LE)
        return '<';
    if (operation == SQLITE_INDEX_CONSTRAINT_GT || operation == SQLITE_INDEX_CONSTRAINT_GE)
        return '>';
    return operation == SQLITE_INDEX_CONSTRAINT_EQ ? '=' : 0;
}

static bool is_used(const sqlite3_index_info *info, int column)
{
    return info->colUsed >> (column < LAST_USE_BIT ? column : LAST_USE_BIT) & 1;
}

static bool can_push(const struct table *table, sqlite3_index_info *info, int index, int column)
{
    char relation = relation_of(info->aConstraint[index].op);

    if (!info->aConstraint[index].usable || !relation)
        return false;
    return column == ROWID || cobz_cursor_column(table->columns, column)->type != COBZ_TEXT ||
           (relation == '=' && !table_option(table, "iso-dates") &&
            sqlite3_stricmp(sqlite3_vtab_collation(info, index), "BINARY") == 0);
}

int plan_choose(sqlite3_vtab *base, sqlite3_index_info *info)
{
    const struct table *table = (const struct table *)base;
    sqlite3_str *plan = sqlite3_str_new(NULL);
    int arguments = 0;

    for (int i = 0; i < table->column_count; i++)
        sqlite3_str_appendchar(
            plan, 1,
            is_used(info, i) || (table->has_aliases && is_used(info, table->column_count + i))
                ? USED
                : UNUSED);
    /* A comparison may save little, so it must not tempt SQLite to scan once for each row of a
     * join. */
    info->estimatedCost = SCAN_ROWS;
    info->estimatedRows = (sqlite3_int64)SCAN_ROWS;
    for (int i = 0; i < info->nConstraint; i++) {
        int column = info->aConstraint[i].iColumn;

        column = column < 0 ? ROWID : column % table->column_count;
        if (!can_push(table, info, i, column))
            continue;
        sqlite3_str_appendf(plan, "%c%d", relation_of(info->aConstraint[i].op), column);
        info->aConstraintUsage[i].argvIndex = ++arguments;
        if (column == ROWID && info->aConstraint[i].op == SQLITE_INDEX_CONSTRAINT_EQ) {
            info->estimatedCost = SEEK_COST;
            info->estimatedRows = 1;
        }
    }
    info->orderByConsumed =
        info->nOrderBy == 1 && info->aOrderBy[0].iColumn < 0 && !info->aOrderBy[0].desc;
    info->idxStr = sqlite3_str_finish(plan);
    info->needToFreeIdxStr = 1;
    return info->idxStr ? SQLITE_OK : SQLITE_NOMEM;
}

static bool is_number(sqlite3_value *value)
{
    int type = sqlite3_value_type(value);

    return (type == SQLITE_INTEGER || type == SQLITE_FLOAT) &&
           isfinite(sqlite3_value_double(value));
}

static void limit_records(struct selection *selection, char relation, sqlite3_value *value)
{
    if (!is_number(value))
        return;
    sqlite3_int64 whole = sqlite3_value_int64(value);
    uint64_t bound = whole < 0 ? 0 : (uint64_t)whole;

    if (relation != '<' && bound > selection->first)
        selection->first = bound;
    if (relation != '>' && bound < selection->last)
        selection->last = bound;
}

static void start_comparison(sqlite3_str *where, const cobz_column *column)
{
    sqlite3_str_appendf(where, "%s%s", sqlite3_str_length(where) ? " AND " : "", column->name);
}

static void compare_text(sqlite3_str *where, const cobz_column *column, sqlite3_value *value)
{
    if (sqlite3_value_type(value) != SQLITE_TEXT)
        return;
    const char *text = (const char *)sqlite3_value_text(value);

    /* To a condition, text like 2024-01-31 may be a date and not its characters. */
    if (!text || strlen(text) != (size_t)sqlite3_value_bytes(value) ||
        sqlite3_strglob("[0-9][0-9][0-9][0-9]-*", text) == 0)
        return;
    start_comparison(where, column);
    sqlite3_str_appendf(where, " = %Q", text);
}

static void compare_number(sqlite3_str *where, const cobz_column *column, char relation,
                           sqlite3_value *value)
{
    for (int side = -1; side <= 1 && is_number(value); side += 2) {
        double bound = sqlite3_value_double(value);

        bound += side * fabs(bound) * MARGIN;
        if (relation == (side < 0 ? '<' : '>') || !(isnormal(bound) || bound == 0))
            continue;
        start_comparison(where, column);
        sqlite3_str_appendf(where, " %c= %.15e", side < 0 ? '>' : '<', bound);
    }
}

int plan_apply(const struct table *table, const char *plan, sqlite3_value **arguments, int *places,
               struct selection *selection)
{
    sqlite3_str *fields = sqlite3_str_new(NULL);
    sqlite3_str *where = sqlite3_str_new(NULL);
    bool uses_any = memchr(plan, USED, table->column_count) != NULL;

    *selection = (struct selection){.first = 1, .last = UINT64_MAX};
    for (int i = 0, count = 0; i < table->column_count; i++) {
        places[i] = count;
        if (plan[i] == USED || (i == 0 && !uses_any))
            sqlite3_str_appendf(fields, count++ ? ",%s" : "%s",
                                cobz_cursor_column(table->columns, i)->name);
    }
    if (table_option(table, "where"))
        sqlite3_str_appendf(where, "(%s)", table_option(table, "where"));
    for (char *rest = (char *)plan + table->column_count; *rest; arguments++) {
        char relation = *rest;
        long index = strtol(rest + 1, &rest, 10);
        const cobz_column *column = cobz_cursor_column(table->columns, (size_t)index);

        if (index == ROWID)
            limit_records(selection, relation, *arguments);
        else if (column->type == COBZ_TEXT)
            compare_text(where, column, *arguments);
        else
            compare_number(where, column, relation, *arguments);
    }
    bool failed =
        sqlite3_str_errcode(fields) != SQLITE_OK || sqlite3_str_errcode(where) != SQLITE_OK;

    selection->fields = sqlite3_str_finish(fields);
    selection->where = sqlite3_str_finish(where);
    return failed ? SQLITE_NOMEM : SQLITE_OK;
}
