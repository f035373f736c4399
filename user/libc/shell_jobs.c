#include "user/libc/shell_jobs.h"

#include <err.h>
#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHILDREN_MAX     64 /* the kernel allows no more processes */
#define FOREGROUND_GROUP 1  /* the process group that Ctrl-C reaches */

static struct child {
    pid_t pid; /* 0 if this entry is free */
    bool background, announced;
    char name[16];
} children[CHILDREN_MAX];

static int first_failure;

int jobs_first_failure(void)
{
    return first_failure;
}

int jobs_record(int status)
{
    if (!first_failure)
        first_failure = status;
    return status;
}

static struct child *find_child(pid_t pid)
{
    for (int i = 0; i < CHILDREN_MAX; i++)
        if (children[i].pid == pid)
            return &children[i];
    return NULL;
}

/* The kernel explains faults and out-of-memory kills itself, and Ctrl-C needs no words. */
static bool needs_report(int signal)
{
    static const char explained[] = {SIGSEGV, SIGBUS,  SIGILL, SIGFPE,
                                     SIGTRAP, SIGKILL, SIGINT, SIGPIPE};
    return !memchr(explained, signal, sizeof explained);
}

static void report(const struct child *child, int status)
{
    if (WIFSIGNALED(status) && (child->announced || needs_report(WTERMSIG(status))))
        warnx("%s (pid %d): %s", child->name, child->pid, strsignal(WTERMSIG(status)));
    else if (child->announced)
        warnx("%s (pid %d): %s", child->name, child->pid, status ? "Failed" : "Done");
}

/* Collects one child that has ended, and returns its pid. Its shell status goes in *code. */
static pid_t reap(int options, int *code)
{
    int status;
    pid_t pid = waitpid(-1, &status, options);
    struct child *child = pid > 0 ? find_child(pid) : NULL;
    if (child) {
        report(child, status);
        *code =
            jobs_record(WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_KILLED + WTERMSIG(status));
        child->pid = 0;
    }
    return pid;
}

static bool any_child(bool background)
{
    for (int i = 0; i < CHILDREN_MAX; i++)
        if (children[i].pid && children[i].background == background)
            return true;
    return false;
}

/* Waits for every foreground child, or every background one. Returns the status of `last`. */
static int wait_for(bool background, pid_t last)
{
    int result = 0, code = 0;
    while (any_child(background)) {
        pid_t pid = reap(0, &code);
        if (pid < 0 && errno != EINTR)
            break;
        if (pid == last)
            result = code;
    }
    return result;
}

void jobs_add(pid_t pid, const char *name, bool background, bool announced)
{
    struct child *child = find_child(0);
    *child = (struct child){.pid = pid, .background = background, .announced = announced};
    strlcpy(child->name, name, sizeof child->name);
    if (background)
        setpgid(pid, pid); /* out of Ctrl-C's reach */
    if (announced)
        warnx("%s (pid %d): Started", child->name, pid);
}

void jobs_forget(void)
{
    memset(children, 0, sizeof children);
}

void jobs_poll(void)
{
    int code;
    while (reap(WNOHANG, &code) > 0)
        continue;
}

int jobs_wait_for_foreground(pid_t last)
{
    return wait_for(false, last);
}

int jobs_wait_for_background(pid_t last)
{
    for (int i = 0; i < CHILDREN_MAX; i++)
        if (children[i].pid)
            setpgid(children[i].pid, FOREGROUND_GROUP);
    return wait_for(true, last);
}
