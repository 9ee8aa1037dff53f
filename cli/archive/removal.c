/* The last checks before an original goes. */
#include "cli/archive/removal.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

static enum removal in_use(const char *reason, cobz_error *error)
{
    error_format(error, COBZ_ERROR_DATA, "%s", reason);
    return REMOVAL_IN_USE;
}

static enum removal unlink_if_unchanged(const struct input_file *file, bool leased,
                                        cobz_error *error)
{
    struct stat now;
    bool found = lstat(file->path, &now) == 0;

    if (found && !is_unchanged(&file->status, &now))
        return in_use("it changed after it was read", error);
    if (leased && fcntl(file->fd, F_GETLEASE) != F_RDLCK)
        return in_use("it is being opened for writing", error);
    if ((found && unlink(file->path) == 0) || errno == ENOENT)
        return REMOVAL_DONE;
    error_format(error, COBZ_ERROR_IO, "%s", strerror(errno));
    return REMOVAL_FAILED;
}

static enum removal compare_and_unlink(const struct gathering *job, const struct member *member,
                                       const struct input_file *file, cobz_error *error)
{
    /* What a program writes to a removed file is lost. A lease is refused while any has the file
     * open for writing, and is broken by one that opens it. Not every file system has leases. */
    signal(SIGIO, SIG_IGN);

    bool leased = fcntl(file->fd, F_SETLEASE, F_RDLCK) == 0;

    if (!leased && errno == EAGAIN)
        return in_use("it is open for writing", error);
    if (!member_compare(&job->target.writer.bucket, member, job->call->context, file->input,
                        error)) {
        struct stat now;

        return fstat(file->fd, &now) == 0 && !is_unchanged(&file->status, &now)
                   ? in_use("it changed after it was read", error)
                   : REMOVAL_FAILED;
    }
    return bucket_file_check_name(&job->target, error) ? unlink_if_unchanged(file, leased, error)
                                                       : REMOVAL_FAILED;
}

enum removal remove_original(const struct gathering *job, const struct candidate *candidate,
                             cobz_error *error)
{
    struct input_file file;
    enum removal outcome;

    if (candidate_open(candidate, false, &file, error))
        outcome = compare_and_unlink(job, candidate->member, &file, error);
    else
        outcome = errno == ENOENT   ? REMOVAL_DONE
                  : errno == ESTALE ? REMOVAL_IN_USE
                                    : REMOVAL_FAILED;
    input_file_close(&file);
    if (outcome != REMOVAL_DONE)
        error_prefix(error, "%s: not removed", candidate->path);
    return outcome;
}
