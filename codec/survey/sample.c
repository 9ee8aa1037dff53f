/* Reading the stretches of a file, and finding their records. */
#include "codec/survey/sample.h"

#include "base/byte_reader.h"
#include "codec/records/cursor.h"
#include "codec/records/shard.h"
#include "codec/survey/even_records.h"

#define HEAD_SIZE ((size_t)1 << 20)
#define STRETCH_SIZE ((size_t)8 << 10)
#define LEAST_RECORDS 4 /* in the head, and in a stretch */
#define LARGEST_STRETCH ((size_t)256 << 10)

struct file_sample sample_of(struct span bytes, bool is_whole)
{
    return (struct file_sample){.head = {bytes, true, is_whole},
                                .file_size = is_whole ? bytes.size : UNKNOWN_SIZE};
}

void sample_free(struct file_sample *sample)
{
    for (size_t i = 0; i < COUNT_OF(sample->lists); i++)
        chunk_records_free(&sample->lists[i]);
    buffer_free(&sample->memory);
    buffer_free(&sample->record_memory);
}

static size_t room_for_records(size_t record_length)
{
    return LEAST_RECORDS * (record_length + 2 * (size_t)DESCRIPTOR_SIZE);
}

size_t sample_head_size(size_t record_length)
{
    return max_size(HEAD_SIZE, room_for_records(record_length));
}

bool sample_read_stretches(struct file_sample *sample, const cobz_input *file, size_t record_length,
                           cobz_error *error)
{
    size_t head = sample->head.bytes.size;

    if (file->size <= head)
        return true;
    uint64_t rest = file->size - head;
    size_t size =
        min_size(max_size(STRETCH_SIZE, room_for_records(record_length)), LARGEST_STRETCH);
    size_t count = rest / size < SAMPLE_STRETCHES ? max_size(rest / size, 1) : SAMPLE_STRETCHES;

    sample->file_size = file->size;
    if (!buffer_reserve(&sample->memory, count * size))
        return fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        uint64_t offset = file->size - (count - 1 - i) * (rest / count) - size;
        cobz_input part = input_window(file, offset, size);
        size_t start = sample->memory.size;

        if (!input_read(&part, &sample->memory, size, error))
            return false;
        sample->stretches[sample->stretch_count++] =
            (struct stretch){offset, start, sample->memory.size - start};
    }
    return true;
}

static struct span bytes_of(const struct file_sample *sample, size_t stretch)
{
    return span_slice(buffer_span(&sample->memory), sample->stretches[stretch].start,
                      sample->stretches[stretch].size);
}

struct span sample_tail(const struct file_sample *sample)
{
    if (sample->stretch_count > 0)
        return bytes_of(sample, sample->stretch_count - 1);
    return span_slice(sample->head.bytes, 0, sample->head.last ? SIZE_MAX : 0);
}

void list_record_copies(const struct buffer *copies, struct buffer *records)
{
    struct byte_reader in = {buffer_span(copies), false};

    while (in.rest.size > 0 && !in.failed) {
        struct span record = read_sized(&in);

        buffer_put(records, &record, sizeof record);
    }
}

/* Takes the records of the usual length off the start of the chunk, more quickly than a cursor
 * would. The last few are left, for the end of a file has rules of its own. */
static void add_even_records(struct file_sample *sample, const struct framing *framing,
                             const struct layout *layout, struct chunk *chunk)
{
    size_t stride = even_stride(framing);
    struct record_cursor cursor = cursor_start(framing, layout, *chunk);
    struct span rest = span_from(cursor.bytes, cursor.at);
    size_t most = stride > 0 && rest.size > MAX_END_MARKS + stride
                      ? (rest.size - MAX_END_MARKS) / stride - 1
                      : 0;
    struct span *records = buffer_reserve(&sample->record_memory, most * sizeof *records);
    size_t size = framing->record_length;
    bool is_searched = framing_has_lines(framing) && !framing->rigid;
    size_t count = 0;

    for (const uint8_t *at = rest.data;
         records && count < most && ends_evenly_at(framing, at + size, stride - size) &&
         !(is_searched && memchr(at, framing->line_end, size));
         at += stride)
        records[count++] = span_of(at, size);
    sample->record_memory.size += count * sizeof *records;
    if (count > 0)
        *chunk =
            (struct chunk){span_from(chunk->bytes, cursor.at + count * stride), false, chunk->last};
}

static bool add_records(struct file_sample *sample, struct chunk_records *list,
                        const struct framing *framing, const struct layout *layout,
                        struct chunk chunk, cobz_error *error)
{
    add_even_records(sample, framing, layout, &chunk);
    if (!chunk_records_list(list, framing, layout, chunk, ALL_RECORDS, error))
        return false;
    size_t count = list->count - (list->count > 0 && !chunk.last);
    struct span *records = buffer_reserve(&sample->record_memory, count * sizeof *records);
    size_t kept = 0;

    if (!records)
        return fail_memory(error);
    for (size_t i = 0; i < count; i++)
        if (list->records[i].size > 0 && list->places[i].state != PLACE_STRAY)
            records[kept++] = list->records[i];
    sample->record_memory.size += kept * sizeof *records;
    sample->records.ends_file = chunk.last && kept > 0;
    return true;
}

bool sample_list_records(struct file_sample *sample, const struct framing *framing,
                         const struct layout *layout, cobz_error *error)
{
    buffer_clear(&sample->record_memory);
    if (!add_records(sample, &sample->lists[0], framing, layout, sample->head, error))
        return false;
    sample->head_count = sample->record_memory.size / sizeof(struct span);
    for (size_t i = 0; i < sample->stretch_count; i++) {
        struct chunk chunk = {.last = i + 1 == sample->stretch_count};
        uint64_t end = sample->stretches[i].offset + sample->stretches[i].size;
        size_t start;

        if ((!chunk.last && end + framing->trailer_size > sample->file_size) ||
            !framing_find_start(framing, bytes_of(sample, i), sample->stretches[i].offset, &start))
            continue;
        chunk.bytes = span_from(bytes_of(sample, i), start);
        if (!add_records(sample, &sample->lists[1 + i], framing, layout, chunk, error))
            return false;
    }
    sample->records.records = (const struct span *)sample->record_memory.data;
    sample->records.count = sample->record_memory.size / sizeof(struct span);
    sample->records.starts_file = sample->head.first;
    return true;
}

/* A step that has no factor in common with a short cycle of record types. */
static size_t scattered(size_t index, size_t count, size_t population)
{
    size_t parts = max_size(count, 1);
    size_t start = (uint64_t)index * population / parts;
    size_t size = (uint64_t)(index + 1) * population / parts - start;

    return start + index * 37 % max_size(size, 1);
}

struct span sample_pick(const struct file_sample *sample, size_t index, size_t count)
{
    size_t later = sample->records.count - sample->head_count;
    size_t from_head = count;

    if (later > 0) {
        from_head = (size_t)(count * (uint64_t)sample->head.bytes.size / sample->file_size);
        from_head =
            min_size(max_size(from_head, count - min_size(later, count)), sample->head_count);
    }
    return sample->records
        .records[index < from_head
                     ? scattered(index, from_head, sample->head_count)
                     : sample->head_count + scattered(index - from_head, count - from_head, later)];
}
