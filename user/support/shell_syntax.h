/* The shell's grammar. A line is a list of pipelines, and a pipeline is a list of commands. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define COMMANDS_MAX 16  /* in a pipeline */
#define WORDS_MAX    256 /* in a pipeline, with a null after each command */
#define LINE_SIZE    4096

struct redirection {
    const char *file; /* NULL for none */
    int flags;        /* for open */
};

struct command {
    char **argv;
    struct redirection redirections[3]; /* by descriptor */
    bool errors_to_output;              /* 2>&1 */
};

enum ending {
    ENDS_PLAINLY,    /* ; or the end of a line */
    ENDS_BACKGROUND, /* & */
    ENDS_AND,        /* && */
    ENDS_OR,         /* || */
};

struct pipeline {
    int count; /* 0 on a blank line */
    enum ending ending;
    struct command commands[COMMANDS_MAX];
    char *words[WORDS_MAX];
    char text[LINE_SIZE];
};

struct shell_variables {
    int status;         /* $? */
    int background_pid; /* $! */
};

/* Reads one pipeline and moves *line past it. Returns NULL, or what is wrong with it. */
const char *shell_parse(const char **line, const struct shell_variables *variables,
                        struct pipeline *pipeline);
