/* A string as people type or paste it. A page number a line is one too. */
#include "lib/refs/typed.h"

#include <stdio.h>
#include <string.h>

#define BIT(kind)   (1u << (kind))
#define SHORT_PAGES (BIT(TOKEN_NUMBER) | BIT(TOKEN_LETTER))
#define NAMED_PAGES (BIT(TOKEN_LETTER) | BIT(TOKEN_NAME))

#define RUN_PIECES_MAX 8
#define RUN_PIECE_MIN  3 /* characters */

#define THOUSANDS_CAUSE "could be one page or several: leave out thousands separators"

/* What a range needs to know of the page at its start, whose line may be gone. */
struct endpoint {
    enum token_kind kind;
    char stem[REFS_NAME_MAX + 1];
    uint64_t value;
};

struct typed {
    struct reader *reader;
    struct survey survey;
    unsigned kinds;                                    /* of token that pages have been */
    struct endpoint last;                              /* the latest page */
    int64_t stride;                                    /* from the page before that one, or 0 */
    enum { NO_RANGE, TIGHT_RANGE, LOOSE_RANGE } range; /* "1.." or "1, ...," awaits its end */
    bool mark_due, write_next;
    unsigned dashes, gaps; /* between pages of one line */

    char end_error[REFS_ERROR_SIZE], dash_error[REFS_ERROR_SIZE]; /* should it come to that */
};

static bool add_named(struct reader *reader, struct span culprit, struct span stem,
                      struct span digits, bool write)
{
    char name[REFS_NAME_MAX + 2]; /* one too many, for add_name to refuse */
    size_t length = 0;
    for (const char *at = stem.start; at < stem.end && length < sizeof name; at++)
        name[length++] = *at;
    for (const char *at = digits.start; at < digits.end && length < sizeof name; at++)
        name[length++] = *at;
    return add_name(reader, culprit, (struct span){name, name + length}, write);
}

bool add_token(struct reader *reader, const struct token *token, bool write)
{
    if (token->kind == TOKEN_NUMBER)
        return add_number(reader, token->text, token->number, write);
    if (token->kind == TOKEN_ADDRESS)
        return add_access(reader, token->text, token->number, 1, write);
    if (token->kind == TOKEN_THOUSANDS)
        return reader_refuse(reader, token->text, THOUSANDS_CAUSE);
    if (token->kind == TOKEN_NEGATIVE)
        return reader_refuse(reader, token->text, "is negative, and only a last -1 may be");
    if (token->kind == TOKEN_JUMBLE && span_length(token->digits) == span_length(token->text))
        return reader_refuse(reader, token->text, "has more than a page's 18 digits");
    if (token->kind >= TOKEN_JUMBLE)
        return reader_refuse(reader, token->text,
                             "is not a page: write one as 7, a or P1, and a "
                             "write as 7w or a(w)");
    return add_named(reader, token->text, token->stem, token->digits, write);
}

/* Words a refusal while its line is at hand. What comes later decides whether it stands. */
static void prepare_refusal(struct reader *reader, char *error, struct span culprit,
                            const char *cause)
{
    reader_refuse(reader, culprit, "%s", cause);
    strcpy(error, reader->messages->error);
    *reader->messages->error = '\0';
}

static bool is_all(struct span run, bool (*wanted)(char))
{
    while (run.start < run.end && wanted(*run.start))
        run.start++;
    return run.start == run.end;
}

static bool is_digit_or_mark(char c)
{
    return is_digit(c) || is_mark(c);
}

/* The next page of a lone run: "P1" in "P1P2P1", "2w" in "12w3", and otherwise one character. */
static struct span next_in_run(struct span run, const char *at, bool marks)
{
    struct span page = {at, at + 1};
    bool names = span_length(run) > 1 && is_letter(run.start[0]) && is_digit(run.start[1]);
    while (names && page.end < run.end && is_digit(*page.end))
        page.end++;
    page.end += marks && page.end < run.end && is_mark(*page.end);
    return page;
}

static bool read_run(struct reader *reader, struct span run)
{
    bool marks = is_digit(*run.start) && is_all(run, is_digit_or_mark);
    for (const char *at = run.start; at < run.end;) {
        struct lexer lexer = lexer_for(next_in_run(run, at, marks));
        struct token token;
        token_next(&lexer, &token);
        if (!add_token(reader, &token, token.write))
            return false;
        at = lexer.line.end;
    }
    reader->refs->form = REFS_RUN;
    if (reader->refs->count > 1 && !reader->pinning)
        reader_note(reader, "nothing separates the pages, so each character is one: %u references",
                    (unsigned)reader->refs->count);
    return true;
}

static bool is_run(const struct typed *typed, const struct token *token)
{
    const struct refs *pinning = typed->reader->pinning;
    return typed->survey.lone_run && token->kind != TOKEN_ADDRESS &&
           (!pinning || pinning->form == REFS_RUN) && is_all(token->text, is_alphanumeric);
}

static uint64_t value_of(const struct token *token)
{
    return token->kind == TOKEN_LETTER ? (uint64_t)to_lower(*token->stem.start) : token->number;
}

static void remember(struct typed *typed, const struct token *token)
{
    struct endpoint *last = &typed->last;
    bool counts = token->kind <= TOKEN_NAME;
    typed->stride = counts && last->kind == token->kind ? value_of(token) - last->value : 0;
    last->kind = token->kind;
    last->value = counts ? value_of(token) : 0;
    size_t length = span_length(token->stem) > REFS_NAME_MAX ? 0 : span_length(token->stem);
    for (size_t i = 0; i < length; i++)
        last->stem[i] = token->stem.start[i];
    last->stem[length] = '\0';
}

static bool ends_range(const struct endpoint *from, const struct token *to)
{
    if (from->kind != to->kind || to->kind > TOKEN_NAME)
        return false;
    for (size_t i = 0; to->kind == TOKEN_NAME && i <= span_length(to->stem); i++)
        if (to_lower(from->stem[i]) !=
            (i < span_length(to->stem) ? to_lower(to->stem.start[i]) : 0))
            return false;
    return true;
}

/* The page in a range that has `value`, spelled like the range's end. */
static bool add_between(struct reader *reader, const struct token *to, uint64_t value)
{
    char name[REFS_NAME_MAX + 1];
    if (to->kind == TOKEN_NUMBER)
        return add_number(reader, to->text, value, to->write);
    if (to->kind == TOKEN_LETTER) {
        name[0] = *to->stem.start + (value - value_of(to));
        return add_name(reader, to->text, (struct span){name, name + 1}, to->write);
    }
    int width = *to->digits.start == '0' ? span_length(to->digits) : 1;
    snprintf(name, sizeof name, "%0*llu", width, (unsigned long long)value);
    return add_named(reader, to->text, to->stem, (struct span){name, name + strlen(name)},
                     to->write);
}

/* Adds what an ellipsis stands for. "2, 4, ..., 10" keeps its stride, and "2, 4..10" does not. */
static bool fill_range(struct typed *typed, const struct token *to)
{
    struct reader *reader = typed->reader;
    if (!ends_range(&typed->last, to))
        return reader_refuse(reader, to->text, "cannot end the range that the ellipsis begins");
    int64_t distance = value_of(to) - typed->last.value, step = distance < 0 ? -1 : 1;
    if (typed->range == LOOSE_RANGE && typed->stride * step > 1)
        step = typed->stride;
    if (distance == 0 || distance % step || (distance == step && step != 1 && step != -1))
        return reader_refuse(reader, to->text,
                             "leaves unclear which pages the ellipsis stands for");
    if (!reader_has_room(reader, to->text, distance / step))
        return false;
    for (uint64_t value = typed->last.value + step; value != value_of(to); value += step)
        if (!add_between(reader, to, value))
            return false;
    if (to->write && typed->range == TIGHT_RANGE)
        reader->refs->references[reader->refs->count - distance / step] |= reference_make(0, true);
    typed->range = NO_RANGE;
    typed->last.value = value_of(to) - step;
    return true;
}

/* "5..5" is one page, and it has been added. */
static bool ends_range_of_one(struct typed *typed, const struct token *to)
{
    struct refs *refs = typed->reader->refs;
    if (typed->range != TIGHT_RANGE || !ends_range(&typed->last, to) ||
        value_of(to) != typed->last.value)
        return false;
    refs->references[refs->count - 1] |= reference_make(0, to->write);
    typed->range = NO_RANGE;
    return true;
}

/* A word among numbers is a stray word, and an address among page numbers is a slip. */
static bool check_kind(struct typed *typed, const struct token *token)
{
    static const char *const names[] = {"a number", "a letter", "a name", "a word", "an address"};
    unsigned kinds = typed->kinds | BIT(token->kind);
    if (token_is_mark(token) && kinds & BIT(TOKEN_NUMBER))
        return reader_refuse(typed->reader, token->text,
                             "could be a page or a mark: join a mark to its page, as in 7w");
    if (token->kind == TOKEN_JUMBLE || kinds == BIT(token->kind) || !(kinds & ~SHORT_PAGES) ||
        !(kinds & ~NAMED_PAGES)) {
        typed->kinds = kinds;
        return true;
    }
    return reader_refuse(typed->reader, token->text,
                         "is %s, but '%s' before it is %s: keep only the pages, or end a label "
                         "with a colon",
                         names[token->kind],
                         refs_name(typed->reader->refs, typed->reader->refs->count - 1),
                         names[typed->last.kind]);
}

/* "7-0-1" is three pages. But "1-4", or "1-4, 1-2", could as well hold a range. */
static void count_gap(struct typed *typed, const struct token *token)
{
    if (token->dash && typed->dashes++ == 0)
        prepare_refusal(
            typed->reader, typed->dash_error, (struct span){token->dash, token->dash + 1},
            "could be a range or a separator: write 1..4 for a range, and 1, 4 for a pair");
    typed->gaps += !token->dash;
}

/* Where marks stand alone, pages and marks take turns. */
static bool read_mark(struct typed *typed, const struct token *token)
{
    struct refs *refs = typed->reader->refs;
    if (!token_is_mark(token))
        return reader_refuse(typed->reader, token->text, "is where an R or a W should be");
    bool write = to_lower(*token->stem.start) == 'w';
    if (typed->survey.marks == MARKS_AFTER)
        refs->references[refs->count - 1] |= reference_make(0, write);
    typed->write_next = write && typed->survey.marks == MARKS_BEFORE;
    typed->mark_due = false;
    return true;
}

static bool read_page(struct typed *typed, struct token *token)
{
    enum marks marks = typed->survey.marks;
    if (typed->mark_due)
        return read_mark(typed, token);
    typed->mark_due = marks == MARKS_BEFORE || marks == MARKS_AFTER;
    if (marks == MARKS_PREFIX && token->kind == TOKEN_NAME && span_among(token->stem, "r w")) {
        token->kind = TOKEN_NUMBER;
        token->write = to_lower(*token->stem.start) == 'w';
    }
    if (token->kind == TOKEN_WORD && is_heading_word(token->text))
        return reader_refuse(typed->reader, token->text, "is a heading where a page should be");
    if (is_run(typed, token))
        return read_run(typed->reader, token->text);
    if (ends_range_of_one(typed, token))
        return true;
    if (!check_kind(typed, token) || (typed->range && !fill_range(typed, token)))
        return false;

    remember(typed, token);
    return add_token(typed->reader, token, token->write || typed->write_next);
}

static bool read_token(struct typed *typed, struct token *token)
{
    struct reader *reader = typed->reader;
    if (token->kind == TOKEN_FULL_STOP || (token->kind == TOKEN_NEGATIVE && token->number == 1)) {
        if (!*typed->end_error)
            prepare_refusal(reader, typed->end_error, token->text,
                            "ends the string, but more follows");
        return true;
    }
    if (*typed->end_error)
        return reader_fail(reader, "%s", typed->end_error);
    if (token->kind == TOKEN_ELLIPSIS) {
        if (typed->range || !reader->refs->count)
            return reader_refuse(reader, token->text, "needs a page before it");
        typed->range = token->spaced && span_length(token->text) != 2 ? LOOSE_RANGE : TIGHT_RANGE;
        return true;
    }
    return token_is_page(token) ? read_page(typed, token) : add_token(reader, token, false);
}

/* In a column of numbers, 1,234 is more likely one page than two. */
static bool has_thousands(struct span line)
{
    struct span rest = line, field = next_field(&rest);
    uint64_t number;
    if (span_length(field) > 3 || !span_decimal(field, &number) || count_fields(rest) == 0)
        return false;
    while (span_length(field = next_field(&rest)))
        if (span_length(field) != 3 || !span_decimal(field, &number))
            return false;
    return true;
}

static bool read_line(struct typed *typed, struct span line)
{
    struct lexer lexer = lexer_for(line);
    unsigned pages = 0;
    for (struct token token; token_next(&lexer, &token);) {
        if (token.kind == TOKEN_WORD && typed->kinds && span_among(token.text, "and"))
            continue;
        if (token_is_page(&token) && pages++ && !typed->range && !typed->mark_due)
            count_gap(typed, &token);
        if (!read_token(typed, &token))
            return false;
    }
    return pages == 1 || !typed->survey.column || !has_thousands(line) ||
           reader_refuse(typed->reader, line, THOUSANDS_CAUSE);
}

/* A few long pages, all different, may be one run that a line end or a blank has broken. */
static bool looks_like_broken_run(const struct refs *refs)
{
    if (refs->count < 2 || refs->count > RUN_PIECES_MAX || refs->count != refs->page_count)
        return false;
    for (uint32_t i = 0; i + 1 < refs->count; i++)
        if (strlen(refs_name(refs, i)) < RUN_PIECE_MIN)
            return false;
    return true;
}

static bool finish(struct typed *typed)
{
    struct reader *reader = typed->reader;
    unsigned line = reader->text.line_number;
    if (typed->range)
        return reader_fail(reader, "line %u: the last ellipsis needs a page after it", line);
    if (typed->survey.marks != MARKS_ON_PAGE && typed->survey.marks != MARKS_PREFIX &&
        typed->mark_due != (typed->survey.marks == MARKS_BEFORE))
        return reader_fail(reader, "line %u: the last page and its R or W are not both there",
                           line);
    if (typed->dashes == 1 || (typed->dashes && typed->gaps))
        return reader_fail(reader, "%s", typed->dash_error);
    if (typed->kinds == BIT(TOKEN_ADDRESS) && !reader->pinning)
        return check_bare_addresses(reader);
    if (typed->survey.marks != MARKS_ON_PAGE)
        reader_note(reader, "R and W mark reads and writes, and the rest are pages, not addresses");
    else if (typed->kinds == SHORT_PAGES)
        reader_note(reader, "the string has both numbers and letters, and each is a page");
    else if (!reader->pinning && looks_like_broken_run(reader->refs))
        reader_note(reader, "'%s' is one page: for a page a character, join all into one run",
                    refs_name(reader->refs, 0));
    return true;
}

bool read_typed(struct reader *reader)
{
    struct typed typed = {.reader = reader, .last.kind = TOKEN_BAD};
    if (!survey_typed(reader, &typed.survey))
        return false;
    typed.mark_due = typed.survey.marks == MARKS_BEFORE;
    reader->text.forget = true;
    while (reader_next(reader)) {
        struct span line = reader->line;
        if (reader->text.line_number < typed.survey.first_line) {
            reader_skip_title(reader);
            continue;
        }
        if (reader->text.line_number == typed.survey.first_line)
            line = after_label(line);
        reader->skipped[SKIP_LABEL] += line.start != reader->line.start;
        if (!read_line(&typed, line))
            return false;
    }
    return finish(&typed);
}
