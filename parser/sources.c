/* Keeps the text of a copybook and of its COPY members. */
#include "parser/sources.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#define READ_SIZE ((size_t)32 << 10)

const struct source *sources_add(struct sources *sources, const char *name, struct span bytes)
{
    struct source *source = arena_allocate(&sources->arena, sizeof *source);
    struct source *older = sources->newest;

    if (!source)
        return NULL;
    source->name = arena_copy(&sources->arena, span_of_string(name));
    source->start = older ? older->start + older->text.size + 1 : 0;
    source->older = older;
    sources->newest = source;
    characters_decode(bytes, &source->text);
    if (source->text.size > MAX_SOURCE_BYTES) {
        error_at(sources, (struct place){source->start, source->start},
                 "with its tabs written out the file is over %d MiB", MAX_SOURCE_MIB);
        source->text.size = 0;
    }
    sources->arena.failed |= source->text.failed;
    return sources->arena.failed ? NULL : source;
}

static bool read_all(int fd, struct buffer *bytes)
{
    while (bytes->size <= MAX_SOURCE_BYTES) {
        void *room = buffer_reserve(bytes, bytes->size < bytes->capacity ? 1 : READ_SIZE);
        ssize_t got = room ? read(fd, room, bytes->capacity - bytes->size) : -1;

        if (got == 0)
            break;
        if (got > 0)
            bytes->size += (size_t)got;
        else if (!room || errno != EINTR)
            return false;
    }
    return true;
}

bool source_read_file(const char *path, struct buffer *bytes)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    bool done = fd >= 0 && read_all(fd, bytes);
    int cause = errno;

    if (fd >= 0)
        close(fd);
    errno = cause;
    return done;
}

void sources_free(struct sources *sources)
{
    for (struct source *source = sources->newest; source; source = source->older)
        buffer_free(&source->text);
    buffer_free(&sources->diagnostics);
    arena_free(&sources->arena);
}
