#include "user/support/shell_syntax.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#define BLANKS     " \t\r"
#define SEPARATORS BLANKS "\n;&|<>" /* strchr finds the terminator too */

struct parser {
    const char *next;
    const struct shell_variables *variables;
    struct pipeline *pipeline;
    size_t words, text; /* how much of the pipeline's room is used */
    const char *error;
};

static const struct {
    const char *symbol;
    int fd, flags;
} redirections[] = {
    {"<", 0, O_RDONLY},
    {">>", 1, O_WRONLY | O_CREAT | O_APPEND},
    {">", 1, O_WRONLY | O_CREAT | O_TRUNC},
    {"2>>", 2, O_WRONLY | O_CREAT | O_APPEND},
    {"2>", 2, O_WRONLY | O_CREAT | O_TRUNC},
};

static void skip_blanks(struct parser *parser)
{
    parser->next += strspn(parser->next, BLANKS);
    if (*parser->next == '#')
        parser->next += strcspn(parser->next, "\n");
}

static bool accept(struct parser *parser, const char *symbol)
{
    if (strncmp(parser->next, symbol, strlen(symbol)) != 0)
        return false;
    parser->next += strlen(symbol);
    return true;
}

static void add_character(struct parser *parser, char character)
{
    if (parser->text == LINE_SIZE)
        parser->error = "the command is too long";
    else
        parser->pipeline->text[parser->text++] = character;
}

static void add_number(struct parser *parser, int number)
{
    char digits[sizeof "-2147483648"];
    snprintf(digits, sizeof digits, "%d", number);
    for (const char *digit = digits; *digit; digit++)
        add_character(parser, *digit);
}

static void add_word(struct parser *parser, char *word)
{
    if (parser->words == WORDS_MAX)
        parser->error = "the command has too many words";
    else
        parser->pipeline->words[parser->words++] = word;
}

/* Adds the next character, or what the next two stand for. `quote` is the open quote, or 0. */
static void read_character(struct parser *parser, char quote)
{
    const char *next = parser->next;
    bool escape =
        next[0] == '\\' && next[1] && (!quote || (quote == '"' && strchr("\"\\$", next[1])));
    if (quote != '\'' && accept(parser, "$?")) {
        add_number(parser, parser->variables->status);
    } else if (quote != '\'' && accept(parser, "$!")) {
        if (parser->variables->background_pid)
            add_number(parser, parser->variables->background_pid);
    } else {
        parser->next += escape;
        add_character(parser, *parser->next++);
    }
}

/* NULL if no word starts here. */
static char *read_word(struct parser *parser)
{
    skip_blanks(parser);
    if (strchr(SEPARATORS, *parser->next))
        return NULL;
    char *word = parser->pipeline->text + parser->text, quote = 0;
    while (*parser->next && (quote || !strchr(SEPARATORS, *parser->next))) {
        if (quote ? *parser->next == quote : *parser->next == '"' || *parser->next == '\'')
            quote = (char)(quote ? 0 : *parser->next), parser->next++;
        else
            read_character(parser, quote);
    }
    if (quote)
        parser->error = "a quote is not closed";
    add_character(parser, '\0');
    return word;
}

static bool read_redirection(struct parser *parser, struct command *command)
{
    skip_blanks(parser);
    if (accept(parser, "2>&1"))
        return command->errors_to_output = true;
    for (size_t i = 0; i < sizeof redirections / sizeof *redirections; i++) {
        if (!accept(parser, redirections[i].symbol))
            continue;
        const char *file = read_word(parser);
        if (!file)
            parser->error = "a file name must follow < or >";
        command->redirections[redirections[i].fd] =
            (struct redirection){file, redirections[i].flags};
        return true;
    }
    return false;
}

/* False if no command starts here. */
static bool read_command(struct parser *parser, struct command *command)
{
    *command = (struct command){.argv = &parser->pipeline->words[parser->words]};
    for (bool found = false;; found = true) {
        if (read_redirection(parser, command))
            continue;
        char *word = read_word(parser);
        add_word(parser, word);
        if (!word)
            return found;
    }
}

static enum ending read_ending(struct parser *parser)
{
    if (accept(parser, "&&"))
        return ENDS_AND;
    if (accept(parser, "||"))
        return ENDS_OR;
    if (accept(parser, "&"))
        return ENDS_BACKGROUND;
    if (!accept(parser, ";"))
        accept(parser, "\n");
    return ENDS_PLAINLY;
}

static const char *read_pipeline(struct parser *parser, struct pipeline *pipeline)
{
    pipeline->count = 0;
    do {
        if (pipeline->count == COMMANDS_MAX)
            return "the pipeline has too many commands";
        if (read_command(parser, &pipeline->commands[pipeline->count]))
            pipeline->count++;
        else if (pipeline->count > 0 || *parser->next == '|' || *parser->next == '&')
            return "a command is missing next to | or &";
    } while (strncmp(parser->next, "||", 2) != 0 && accept(parser, "|"));
    pipeline->ending = read_ending(parser);
    skip_blanks(parser);
    if ((pipeline->ending == ENDS_AND || pipeline->ending == ENDS_OR) &&
        strchr(";\n", *parser->next))
        return "a command must follow && or ||";
    return parser->error;
}

const char *shell_parse(const char **line, const struct shell_variables *variables,
                        struct pipeline *pipeline)
{
    struct parser parser = {.next = *line, .variables = variables, .pipeline = pipeline};
    const char *error = read_pipeline(&parser, pipeline);
    *line = parser.next;
    return error;
}
