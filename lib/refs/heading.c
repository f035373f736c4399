/* The words that people put before a string: titles on lines of their own, and labels. */
#include "lib/refs/reader.h"

#define RUN_OF_PAGES 3 /* this many in a row are data, whatever is round them */

/* Two letters together, or one from another alphabet, outside any LaTeX command. */
bool is_word(struct span field)
{
    unsigned letters = 0;
    for (const char *at = field.start; at < field.end; at++) {
        if (*at == '\\')
            while (at + 1 < field.end && is_letter(at[1]))
                at++;
        else if (*at == FOREIGN)
            return true;
        else if (is_digit(*at) && at == field.start)
            return false;
        else if ((letters = is_letter(*at) ? letters + 1 : 0) == 2)
            return true;
    }
    return false;
}

bool is_heading_word(struct span field)
{
    return span_among(field, "page pages reference references ref refs string sequence stream "
                             "trace requests accesses");
}

static bool is_plain_page(struct span field)
{
    uint64_t number;
    return span_decimal(field, &number) || (span_length(field) == 1 && is_letter(*field.start));
}

static bool has_run_of_pages(struct span line)
{
    unsigned run = 0;
    for (struct span field; run < RUN_OF_PAGES && span_length(field = next_field(&line));)
        run = is_plain_page(field) ? run + 1 : 0;
    return run == RUN_OF_PAGES;
}

/* Words that open the line or make up most of it, and nothing that looks like data. */
bool is_prose(struct span line)
{
    unsigned words = 0, fields = 0;
    bool opens = false;
    struct span rest = line;
    for (struct span field; span_length(field = next_field(&rest)); fields++) {
        words += is_word(field);
        opens |= fields == 0 && words;
    }
    return words && (opens || 2 * words > fields) && !has_run_of_pages(line);
}

static const char *find_label_end(struct span line)
{
    for (const char *at = line.start; at < line.end; at++)
        if (*at == ':' || (*at == '=' && !span_starts_with((struct span){at, line.end}, "=>")))
            return at;
    return NULL;
}

static bool has_letter(struct span span)
{
    for (const char *at = span.start; at < span.end; at++)
        if (is_letter(*at) || *at == FOREIGN)
            return true;
    return false;
}

/* "Exercise 3: reference string:", or one short name such as "S =". In "R:1 W:2" there is none. */
static struct span after_colons(struct span line)
{
    for (const char *end; (end = find_label_end(line));) {
        struct span label = {line.start, end}, rest = {end + 1, line.end};
        bool name = count_fields(label) == 1 && has_letter(label) &&
                    (!find_label_end(rest) || (is_blank(*rest.start) && span_length(label) > 1));
        if (!name && !is_prose(label))
            break;
        line = rest;
    }
    return line;
}

/* "(a)" or "3)", on a line whose pages are not in brackets too. */
static struct span after_item_number(struct span line)
{
    struct span rest = line, item = next_field(&rest);
    size_t length = span_length(item);
    if (length < 2 || item.end[-1] != ')' || length - (*item.start == '(') > 3)
        return line;
    if (!count_fields(rest) || (*item.start == '(' && span_has(rest, '(')))
        return line;
    return rest;
}

/* "The reference string is", with no colon. */
static struct span after_phrase(struct span line)
{
    struct span rest = line, after = line;
    for (struct span field; is_word(field = next_field(&rest));)
        if (is_heading_word(field) || (after.start != line.start && span_among(field, "is are")))
            after = rest;
    return has_run_of_pages(after) ? after : line;
}

struct span after_label(struct span line)
{
    return after_phrase(after_item_number(after_colons(line)));
}
