/* From PICTURE, USAGE and SIGN to a field's type and size, by the rules of its compiler. */
#include "schema/builder.h"
#include "schema/decimal_point.h"
#include "schema/edit_pattern.h"
#include "schema/picture.h"

#define MAX_BINARY_DIGITS 18
#define MAX_BINARY_SIZE 8
#define IBM_MAX_BINARY_BOUNDARY 4

static const struct usage_facts {
    const char *name;
    enum field_kind kind; /* with a numeric picture, or with none */
    uint8_t size;         /* of a usage that takes no picture */
    uint8_t digits;
    uint8_t boundary;
} usages[USAGES] = {
    [USAGE_DISPLAY] = {.name = "DISPLAY", .kind = FIELD_ZONED},
    [USAGE_DISPLAY_1] = {.name = "DISPLAY-1", .kind = FIELD_DBCS},
    [USAGE_NATIONAL] = {.name = "NATIONAL", .kind = FIELD_ZONED},
    [USAGE_UTF_8] = {.name = "UTF-8", .kind = FIELD_TEXT},
    [USAGE_BINARY] = {.name = "COMP", .kind = FIELD_BINARY},
    [USAGE_COMP_1] = {"COMP-1", FIELD_FLOAT, 4, 0, 4},
    [USAGE_COMP_2] = {"COMP-2", FIELD_FLOAT, 8, 0, 8},
    [USAGE_COMP_3] = {.name = "COMP-3", .kind = FIELD_PACKED},
    [USAGE_COMP_5] = {.name = "COMP-5", .kind = FIELD_BINARY},
    [USAGE_COMP_6] = {.name = "COMP-6", .kind = FIELD_PACKED},
    [USAGE_COMP_9] = {.name = "COMP-9", .kind = FIELD_BINARY},
    [USAGE_COMP_X] = {.name = "COMP-X", .kind = FIELD_BINARY},
    [USAGE_COMP_N] = {.name = "COMP-N", .kind = FIELD_BINARY},
    [USAGE_BINARY_CHAR] = {"BINARY-CHAR", FIELD_BINARY, 1, 3, 1},
    [USAGE_BINARY_SHORT] = {"BINARY-SHORT", FIELD_BINARY, 2, 5, 2},
    [USAGE_BINARY_LONG] = {"BINARY-LONG", FIELD_BINARY, 4, 10, 4},
    [USAGE_BINARY_DOUBLE] = {"BINARY-DOUBLE", FIELD_BINARY, 8, 20, 8},
    [USAGE_INDEX] = {"INDEX", FIELD_OPAQUE, 4, 0, 4},
    [USAGE_POINTER] = {"POINTER", FIELD_OPAQUE, 4, 0, 4},
    [USAGE_PROCEDURE_POINTER] = {"PROCEDURE-POINTER", FIELD_OPAQUE, 8, 0, 4},
    [USAGE_FUNCTION_POINTER] = {"FUNCTION-POINTER", FIELD_OPAQUE, 4, 0, 4},
    [USAGE_OBJECT_REFERENCE] = {"OBJECT REFERENCE", FIELD_OPAQUE, 4, 0, 4},
};

/* One elementary item on its way to a type. */
struct field {
    struct builder *builder;
    struct item *item;
    struct origin *origin;
    const struct entry *entry;
    struct picture picture;
};

static struct place picture_place(const struct field *field)
{
    return field->entry->clause_places[CLAUSE_PICTURE];
}

static void set_size(struct field *field, uint64_t size)
{
    field->item->type.size = size > SCHEMA_MAX_RECORD ? SCHEMA_MAX_RECORD + 1 : size;
}

static void type_without_picture(struct field *field)
{
    const struct usage_facts *usage = &usages[field->origin->usage];
    bool is_binary = usage->kind == FIELD_BINARY;

    field->item->type = (struct field_type){
        .size = usage->size,
        .kind = usage->kind,
        .sign =
            usage->kind == FIELD_OPAQUE || field->origin->is_unsigned ? SIGN_NONE : SIGN_TRAILING,
        .digits = usage->digits,
        .native = is_binary,
        .full_range = is_binary,
    };
    field->origin->boundary = usage->boundary;
    if (field->entry->picture)
        warning_at(field->builder->sources, picture_place(field),
                   "%s takes no PICTURE; %s has %u bytes", usage->name, field->item->name,
                   usage->size);
}

static enum usage usage_of_class(enum picture_class class)
{
    return class == PICTURE_NATIONAL ? USAGE_NATIONAL
           : class == PICTURE_DBCS   ? USAGE_DISPLAY_1
           : class == PICTURE_UTF_8  ? USAGE_UTF_8
                                     : USAGE_DISPLAY;
}

/* PIC X(n) then gives the size of a number. */
static bool binary_takes_text_picture(enum usage usage)
{
    return usage == USAGE_COMP_X || usage == USAGE_COMP_N || usage == USAGE_COMP_5;
}

static bool usage_suits_picture(enum usage usage, const struct picture *picture)
{
    switch (picture->class) {
    case PICTURE_NUMERIC:
        return usage != USAGE_DISPLAY_1 && usage != USAGE_UTF_8;
    case PICTURE_EDITED:
        return usage == USAGE_DISPLAY || usage == USAGE_NATIONAL;
    case PICTURE_NATIONAL:
        return usage == USAGE_NATIONAL || usage == USAGE_DISPLAY_1;
    case PICTURE_ALPHANUMERIC:
        return usage == USAGE_DISPLAY ||
               (usages[usage].kind == FIELD_BINARY && !picture->has_editing);
    default:
        return usage == usage_of_class(picture->class);
    }
}

/* The fewest bytes that hold every number of so many digits. */
static unsigned bytes_for_digits(unsigned digits, bool is_signed)
{
    unsigned size = 1;

    while (size < sizeof(uint128) && power_of_ten(digits) > (uint128)1 << (8 * size - is_signed))
        size++;
    return size;
}

static unsigned binary_size(const struct field_type *type, enum binary_sizes sizes)
{
    if (sizes == BINARY_FEWEST)
        return bytes_for_digits(type->digits, type->sign != SIGN_NONE);
    /* Past IBM's limit, and for COMP-9, the sizes are those of Cobrix. */
    if (type->digits > MAX_BINARY_DIGITS)
        return bytes_for_digits(type->digits, true);
    if (type->digits <= 2 && (sizes == BINARY_1_2_4_8 || type->low_byte_first))
        return 1;
    return type->digits <= 4 ? 2 : type->digits <= 9 ? 4 : 8;
}

static unsigned binary_boundary(unsigned size, enum sync_rule sync)
{
    if (size != 2 && size != 4 && size != 8)
        return 1;
    return sync == SYNC_IBM ? min_size(size, IBM_MAX_BINARY_BOUNDARY) : size;
}

static void size_binary(struct field *field)
{
    static const uint8_t digits_in_bytes[] = {0, 3, 5, 8, 10, 13, 15, 17, 20};
    const struct compiler *compiler = &field->builder->schema->compiler;
    struct sources *sources = field->builder->sources;
    struct field_type *type = &field->item->type;
    enum usage usage = field->origin->usage;

    type->native = usage == USAGE_COMP_5 || usage == USAGE_COMP_N;
    type->low_byte_first = usage == USAGE_COMP_9;
    type->full_range = binary_takes_text_picture(usage);
    if (field->picture.class != PICTURE_NUMERIC) {
        set_size(field, field->picture.positions);
        type->digits = digits_in_bytes[min_size(type->size, MAX_BINARY_SIZE)];
        if (type->size > MAX_BINARY_SIZE)
            error_at(sources, picture_place(field),
                     "a binary item holds at most %d digits, in %d bytes", MAX_BINARY_DIGITS,
                     MAX_BINARY_SIZE);
        return;
    }
    if (usage == USAGE_COMP_X || usage == USAGE_COMP_N) {
        type->size = binary_size(type, BINARY_FEWEST);
    } else {
        type->size = binary_size(type, compiler->binary_sizes);
        field->origin->boundary = binary_boundary(type->size, compiler->sync);
        field->origin->is_resizable =
            binary_size(type, BINARY_FEWEST) != binary_size(type, BINARY_2_4_8);
    }
    if (type->size > MAX_BINARY_SIZE)
        warning_at(sources, picture_place(field),
                   "IBM's binary items hold at most %d digits; %s is given %u bytes",
                   MAX_BINARY_DIGITS, field->item->name, type->size);
    if (usage == USAGE_COMP_9)
        warning_at(sources, field->entry->place,
                   "no compiler has COMP-9; %s is read as little-endian binary, as Cobrix does",
                   field->item->name);
}

static void size_raw_bytes(struct field *field)
{
    field->item->type = (struct field_type){.kind = FIELD_OPAQUE};
    set_size(field, field->picture.positions);
    warning_at(field->builder->sources, picture_place(field),
               "a compiler refuses PIC X with %s; %s is shown in hexadecimal",
               usages[field->origin->usage].name, field->item->name);
}

static void size_zoned(struct field *field)
{
    struct field_type *type = &field->item->type;
    const struct entry *sign = field->origin->sign;

    if (sign && type->sign != SIGN_NONE)
        type->sign = sign->sign_separate
                         ? (sign->sign_leading ? SIGN_LEADING_SEPARATE : SIGN_TRAILING_SEPARATE)
                     : sign->sign_leading ? SIGN_LEADING
                                          : SIGN_TRAILING;
    set_size(field, ((uint64_t)field->picture.positions + (type->sign >= SIGN_TRAILING_SEPARATE))
                        << type->national);
}

static void size_text(struct field *field)
{
    struct field_type *type = &field->item->type;
    uint64_t positions = field->picture.positions;

    type->kind = field->origin->usage == USAGE_DISPLAY_1  ? FIELD_DBCS
                 : field->picture.class == PICTURE_EDITED ? FIELD_EDITED
                                                          : FIELD_TEXT;
    type->alphabetic = field->picture.class == PICTURE_ALPHABETIC;
    type->utf8 = field->picture.class == PICTURE_UTF_8;
    type->decimal_comma = field->picture.decimal_comma;
    if (field->picture.has_editing && field->picture.mask[0])
        type->mask = arena_copy(field->builder->arena, span_of_string(field->picture.mask));
    if (type->utf8)
        set_size(field, field->entry->byte_length ? field->entry->byte_length : 4 * positions);
    else
        set_size(field, positions << (type->national || type->kind == FIELD_DBCS));

    struct edit_pattern *pattern =
        type->kind == FIELD_EDITED ? arena_allocate(field->builder->arena, sizeof *pattern) : NULL;

    if (pattern && edit_pattern_of(type, pattern))
        type->pattern = pattern;
}

static void type_from_picture(struct field *field)
{
    const struct picture *picture = &field->picture;
    struct field_type *type = &field->item->type;
    enum usage usage = field->origin->usage;

    *type = (struct field_type){.kind = usages[usage].kind,
                                .sign = picture->is_signed ? SIGN_TRAILING : SIGN_NONE,
                                .digits = picture->digits,
                                .scale = picture->scale,
                                .national = usage == USAGE_NATIONAL};
    if (picture->class == PICTURE_ALPHANUMERIC && !binary_takes_text_picture(usage) &&
        type->kind == FIELD_BINARY) {
        size_raw_bytes(field);
    } else if (type->kind == FIELD_BINARY && picture->digits <= FIELD_MAX_DIGITS) {
        size_binary(field);
    } else if (type->kind == FIELD_PACKED) {
        type->no_sign_nibble = usage == USAGE_COMP_6 && !picture->is_signed;
        type->size = (type->digits + 1 + !type->no_sign_nibble) / 2;
    } else if (picture->class == PICTURE_NUMERIC) {
        size_zoned(field);
    } else {
        size_text(field);
    }
    if (picture->digits > FIELD_MAX_DIGITS) {
        bool is_display = type->kind == FIELD_ZONED || type->kind == FIELD_EDITED;

        (is_display ? warning_at : error_at)(field->builder->sources, picture_place(field),
                                             "a number has at most %d digits%s", FIELD_MAX_DIGITS,
                                             is_display ? ", so this field is read as text" : "");
        *type = (struct field_type){.size = type->size, .national = type->national};
    }
}

static void ignore_clause(struct field *field, enum clause clause, const char *needed)
{
    if (entry_has(field->entry, clause))
        warning_at(field->builder->sources, field->entry->clause_places[clause],
                   "%s has no effect here: it needs %s", clause_name(clause), needed);
}

static void apply_clauses(struct field *field)
{
    struct field_type *type = &field->item->type;

    if ((type->kind != FIELD_ZONED || type->sign == SIGN_NONE) &&
        !field->picture.sign_was_separated)
        ignore_clause(field, CLAUSE_SIGN, "a DISPLAY number with S in its PICTURE");
    if (type->kind == FIELD_TEXT || type->kind == FIELD_DBCS)
        type->justified = entry_has(field->entry, CLAUSE_JUSTIFIED);
    else
        ignore_clause(field, CLAUSE_JUSTIFIED, "a text field");
    if (type->kind == FIELD_ZONED || type->kind == FIELD_EDITED)
        type->blank_when_zero = entry_has(field->entry, CLAUSE_BLANK_WHEN_ZERO);
    else
        ignore_clause(field, CLAUSE_BLANK_WHEN_ZERO, "a DISPLAY number");
}

/* A text filler among the numbers of a COMP-3 group can only mean what it says. */
static bool settle_usage(struct field *field)
{
    struct sources *sources = field->builder->sources;
    enum usage *usage = &field->origin->usage;
    bool is_text_in_binary_group = !field->entry->usage && usages[*usage].kind == FIELD_BINARY &&
                                   !binary_takes_text_picture(*usage) &&
                                   field->picture.class == PICTURE_ALPHANUMERIC;

    if (*usage != USAGE_UNSTATED && !is_text_in_binary_group &&
        usage_suits_picture(*usage, &field->picture))
        return true;
    if (field->entry->usage) {
        error_at(sources, field->entry->clause_places[CLAUSE_USAGE],
                 "USAGE %s does not go with the picture %.60s", usages[*usage].name,
                 field->entry->picture);
        return false;
    }
    if (*usage != USAGE_UNSTATED && *usage != USAGE_DISPLAY)
        warning_at(sources, picture_place(field),
                   "the group's USAGE %s does not apply to this picture", usages[*usage].name);
    *usage = usage_of_class(field->picture.class);
    return true;
}

static bool read_picture(struct field *field, bool decimal_comma)
{
    struct sources *sources = field->builder->sources;
    const struct entry *entry = field->entry;
    const struct entry *sign = field->origin->sign;
    const char *fault;

    if (!entry->picture) {
        if (!entry->is_broken)
            error_at(sources, entry->place, "%s has no PICTURE, and no items under it",
                     field->item->name);
        return false;
    }
    if ((fault = picture_read(entry->picture, decimal_comma, &field->picture)) != NULL) {
        error_at(sources, picture_place(field), "the picture %.60s is wrong: %s", entry->picture,
                 fault);
        return false;
    }
    if (field->picture.own_currency)
        warning_at(sources, picture_place(field), "%c is taken for a currency sign",
                   field->picture.own_currency);
    if (field->picture.has_inner_sign)
        warning_at(sources, picture_place(field),
                   "a sign cannot stand between digits, so %s is read as text", field->item->name);
    if (picture_has_s_and_point(&field->picture) && sign && sign->sign_separate)
        picture_separate_sign(&field->picture, sign->sign_leading);
    else if (picture_has_s_and_point(&field->picture))
        warning_at(sources, picture_place(field),
                   "a compiler refuses S with a decimal point; here the point takes a byte and the "
                   "sign none");
    return true;
}

static void type_field(struct field *field, bool decimal_comma)
{
    if (usages[field->origin->usage].size > 0)
        type_without_picture(field);
    else if (read_picture(field, decimal_comma) && settle_usage(field))
        type_from_picture(field);
    else
        return;
    field->item->usage = usages[field->origin->usage].name;
    apply_clauses(field);
}

void build_types(struct builder *builder, const struct syntax *syntax)
{
    bool decimal_comma = syntax->has_decimal_comma || pictures_show_decimal_comma(builder);

    for (uint32_t i = 1; i < builder->count; i++) {
        struct item *item = &builder->items[i];
        struct origin *origin = &builder->origins[i];
        const struct origin *group = &builder->origins[item->parent];
        const struct entry *entry = origin->entry;

        origin->usage = entry->usage ? entry->usage : group->usage;
        origin->is_unsigned = entry->usage ? entry->is_unsigned : group->is_unsigned;
        origin->sign = entry_has(entry, CLAUSE_SIGN) ? entry : group->sign;
        origin->sync = entry_has(entry, CLAUSE_SYNC) || group->sync;
        if (!item->is_group)
            type_field(&(struct field){builder, item, origin, entry, {0}}, decimal_comma);
        else if (entry->picture)
            error_at(builder->sources, entry->clause_places[CLAUSE_PICTURE],
                     "%s has a PICTURE, so %s cannot be under it\nis a level number wrong?",
                     item->name, item[1].name);
        if (!origin->sync || builder->schema->compiler.sync == SYNC_IGNORED)
            origin->boundary = 1;
    }
}
