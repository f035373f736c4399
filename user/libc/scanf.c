/* The scanf family. */
#include <ctype.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NUMBER_SIZE 128

struct input {
    FILE *stream; /* or, if that is NULL, */
    const char *text;
    int taken;
    bool ran_out;
};

struct field {
    int width;
    size_t size; /* of an integer; 0 if the format gives none */
    char size_letter;
    void *result; /* NULL for %* */
};

struct number {
    char text[NUMBER_SIZE];
    int length, width;
};

static int peek(struct input *input)
{
    int next;
    if (input->stream)
        next = ungetc(fgetc(input->stream), input->stream);
    else
        next = input->text[input->taken] ? (unsigned char)input->text[input->taken] : EOF;
    input->ran_out = next == EOF;
    return next;
}

static char take(struct input *input)
{
    input->taken++;
    return (char)(input->stream ? fgetc(input->stream) : input->text[input->taken - 1]);
}

static void skip_spaces(struct input *input)
{
    while (isspace(peek(input)))
        take(input);
}

static bool match(struct input *input, char expected)
{
    return peek(input) == (unsigned char)expected && take(input);
}

/* Adds the next character to the number if it is one of `allowed`, in either case. */
static bool accept(struct input *input, struct number *number, const char *allowed)
{
    if (number->length == number->width || number->length == NUMBER_SIZE - 1)
        return false;
    int next = peek(input);
    if (next <= 0 || !strchr(allowed, tolower(next)))
        return false;
    number->text[number->length++] = take(input);
    return true;
}

static bool accept_digits(struct input *input, struct number *number, int base)
{
    const char *digits = &"fedcba9876543210"[16 - base];
    int before = number->length;
    while (accept(input, number, digits))
        continue;
    return number->length > before;
}

static void store_integer(const struct field *field, unsigned long long value)
{
    if (field->result) /* the low bytes come first */
        memcpy(field->result, &value, field->size ? field->size : sizeof(int));
}

static bool scan_integer(struct input *input, const struct field *field, int base)
{
    struct number number = {.width = field->width};
    accept(input, &number, "+-");
    bool zero = accept(input, &number, "0");
    if (zero && (base == 0 || base == 16) && accept(input, &number, "x"))
        base = 16;
    if (base == 0)
        base = zero ? 8 : 10;
    if (!accept_digits(input, &number, base) && !zero)
        return false;
    store_integer(field, strtoull(number.text, NULL, base));
    return true;
}

static bool scan_float(struct input *input, const struct field *field)
{
    struct number number = {.width = field->width};
    accept(input, &number, "+-");
    bool digits = accept_digits(input, &number, 10);
    if (accept(input, &number, "."))
        digits |= accept_digits(input, &number, 10);
    if (digits && accept(input, &number, "e")) {
        accept(input, &number, "+-");
        accept_digits(input, &number, 10);
    }
    while (!digits && accept(input, &number, "infinity-nan"))
        continue;
    char *end;
    long double value = strtold(number.text, &end);
    if (end == number.text || !field->result)
        return end != number.text;
    if (field->size_letter == 'L')
        *(long double *)field->result = value;
    else if (field->size_letter == 'l')
        *(double *)field->result = (double)value;
    else
        *(float *)field->result = (float)value;
    return true;
}

/* Reads the set of %s, %c or %[...], and returns the last character of that conversion. */
static const char *parse_set(const char *format, bool set[UCHAR_MAX + 1])
{
    bool listed = *format == '[', negated = listed && format[1] == '^';
    for (int character = 0; character <= UCHAR_MAX; character++)
        set[character] = listed ? negated : *format == 'c' || !isspace(character);
    if (!listed)
        return format;
    const unsigned char *first = (const unsigned char *)format + 1 + negated, *next = first;
    for (; *next && (*next != ']' || next == first); next++) {
        int low = *next;
        if (next[1] == '-' && next[2] && next[2] != ']')
            next += 2;
        for (int character = low; character <= *next; character++)
            set[character] = !negated;
    }
    return (const char *)(*next ? next : next - 1);
}

static bool scan_text(struct input *input, const struct field *field, const char **format)
{
    bool set[UCHAR_MAX + 1], terminated = **format != 'c';
    *format = parse_set(*format, set);
    int width = field->width < 0 && !terminated ? 1 : field->width, length = 0;
    char *text = field->result;
    for (; length != width && peek(input) != EOF && set[peek(input)]; length++) {
        char character = take(input);
        if (text)
            text[length] = character;
    }
    if (text && terminated && length > 0)
        text[length] = '\0';
    return length > 0;
}

/* Reads from after the % up to the conversion's letter. */
static struct field parse_field(const char **format, va_list *args)
{
    bool discard = **format == '*';
    *format += discard;
    struct field field = {.width = -1, .result = discard ? NULL : va_arg(*args, void *)};
    if (isdigit(**format))
        field.width = strtol(*format, (char **)format, 10);
    for (; **format && strchr("hljztL", **format); ++*format) {
        bool doubled = field.size_letter == **format;
        field.size_letter = **format;
        if (**format == 'h')
            field.size = doubled ? sizeof(char) : sizeof(short);
        else
            field.size = doubled || strchr("jL", **format) ? sizeof(long long) : sizeof(long);
    }
    return field;
}

static bool convert(struct input *input, const struct field *field, const char **format)
{
    int letter = tolower(**format);
    if (letter != 'c' && letter != '[')
        skip_spaces(input);
    if (letter == 'd' || letter == 'u')
        return scan_integer(input, field, 10);
    if (letter == 'x' || letter == 'p')
        return scan_integer(input, field, 16);
    if (letter == 'o' || letter == 'i')
        return scan_integer(input, field, letter == 'o' ? 8 : 0);
    if (letter == 's' || letter == 'c' || letter == '[')
        return scan_text(input, field, format);
    return letter && strchr("fega", letter) && scan_float(input, field);
}

static int scan(struct input input, const char *format, va_list args)
{
    int stored = 0;
    bool matched = true;
    va_list rest;
    va_copy(rest, args);
    for (; matched && *format; format++) {
        if (isspace(*format)) {
            skip_spaces(&input);
        } else if (*format != '%') {
            matched = match(&input, *format);
        } else if (*++format == '%') {
            skip_spaces(&input);
            matched = match(&input, '%');
        } else {
            struct field field = parse_field(&format, &rest);
            if (*format == 'n') {
                store_integer(&field, input.taken);
                continue;
            }
            matched = convert(&input, &field, &format);
            stored += matched && field.result;
        }
    }
    va_end(rest);
    return !matched && stored == 0 && input.ran_out ? EOF : stored;
}

int vfscanf(FILE *stream, const char *format, va_list args)
{
    return scan((struct input){.stream = stream, .text = ""}, format, args);
}

int vsscanf(const char *text, const char *format, va_list args)
{
    return scan((struct input){.text = text}, format, args);
}

int scanf(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int stored = vfscanf(stdin, format, args);
    va_end(args);
    return stored;
}

int fscanf(FILE *stream, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int stored = vfscanf(stream, format, args);
    va_end(args);
    return stored;
}

int sscanf(const char *text, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int stored = vsscanf(text, format, args);
    va_end(args);
    return stored;
}
