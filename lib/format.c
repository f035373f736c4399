#include "lib/format.h"

#include <stdint.h>

#include "lib/format_field.h"
#include "lib/string.h"

void format_put(const struct format_field *field, const char *text, size_t length)
{
    if (length > 0)
        field->output->sink(field->output->context, text, length);
    field->output->length += length;
}

void format_repeat(const struct format_field *field, char character, int count)
{
    for (; count > 0; count--)
        format_put(field, &character, 1);
}

int format_begin(const struct format_field *field, const char *prefix, size_t length)
{
    int padding = field->width - (int)(strlen(prefix) + length);
    if (!field->left && !field->zeros)
        format_repeat(field, ' ', padding);
    format_put(field, prefix, strlen(prefix));
    if (!field->left && field->zeros)
        format_repeat(field, '0', padding);
    return field->left ? padding : 0;
}

static void put_text(struct format_field *field, const char *text, size_t length)
{
    field->zeros = false;
    int padding = format_begin(field, "", length);
    format_put(field, text, length);
    format_repeat(field, ' ', padding);
}

static void put_string(struct format_field *field, const char *text)
{
    if (!text)
        text = "(null)";
    put_text(field, text, field->precision < 0 ? strlen(text) : strnlen(text, field->precision));
}

static void put_number(struct format_field *field, const char *prefix, uint64_t value,
                       unsigned base)
{
    const char *symbols = field->letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    char digits[22]; /* 64 bits in octal */
    int count = 0;
    for (; value > 0; value /= base)
        digits[sizeof digits - ++count] = symbols[value % base];

    int least = field->precision < 0 ? 1 : field->precision;
    if (base == 8 && field->alternate && least <= count)
        least = count + 1;
    if (field->precision >= 0)
        field->zeros = false;
    int padding = format_begin(field, prefix, least > count ? least : count);
    format_repeat(field, '0', least - count);
    format_put(field, digits + sizeof digits - count, count);
    format_repeat(field, ' ', padding);
}

static uint64_t take_unsigned(const struct format_field *field, va_list *args)
{
    if (field->size == sizeof(uint64_t))
        return va_arg(*args, uint64_t);
    return va_arg(*args, uint32_t) & UINT32_MAX >> (32 - 8 * field->size);
}

static void put_signed(struct format_field *field, va_list *args)
{
    uint64_t value = take_unsigned(field, args);
    uint64_t sign_bit = 1ull << (8 * field->size - 1);
    if (value & sign_bit)
        put_number(field, "-", 2 * sign_bit - value, 10);
    else
        put_number(field, field->plus, value, 10);
}

static void put_hexadecimal(struct format_field *field, uint64_t value)
{
    const char *prefix = field->letter == 'X' ? "0X" : "0x";
    put_number(field, field->alternate && value ? prefix : "", value, 16);
}

static void put_pointer(struct format_field *field, const void *pointer)
{
    if (pointer)
        put_number(field, "0x", (uintptr_t)pointer, 16);
    else
        put_text(field, "(nil)", strlen("(nil)"));
}

/* Returns false if the field's letter means nothing. */
static bool convert(struct format_field *field, va_list *args)
{
    char letter = field->letter;
    if (letter == 'd' || letter == 'i')
        put_signed(field, args);
    else if (letter == 'u' || letter == 'o')
        put_number(field, "", take_unsigned(field, args), letter == 'u' ? 10 : 8);
    else if (letter == 'x' || letter == 'X')
        put_hexadecimal(field, take_unsigned(field, args));
    else if (letter == 'p')
        put_pointer(field, va_arg(*args, void *));
    else if (letter == 's')
        put_string(field, va_arg(*args, char *));
    else if (letter == 'c')
        put_text(field, &(char){(char)va_arg(*args, int)}, 1);
    else if (letter == '%')
        format_put(field, "%", 1);
    else if (letter && strchr("fFeEgGaA", letter) && format_float)
        format_float(field, args);
    else
        return false;
    return true;
}

static bool skip(const char **format, char expected)
{
    if (**format != expected)
        return false;
    ++*format;
    return true;
}

static void parse_flags(struct format_field *field, const char **format)
{
    for (;;) {
        if (skip(format, '-'))
            field->left = true;
        else if (skip(format, '0'))
            field->zeros = true;
        else if (skip(format, '#'))
            field->alternate = true;
        else if (skip(format, '+'))
            field->plus = "+";
        else if (skip(format, ' '))
            field->plus = *field->plus ? field->plus : " ";
        else if (!skip(format, '\'')) /* the C locale does not group digits */
            return;
    }
}

static int parse_count(const char **format, va_list *args)
{
    if (skip(format, '*'))
        return va_arg(*args, int);
    int count = 0;
    for (; **format >= '0' && **format <= '9'; ++*format)
        count = count * 10 + (**format - '0');
    return count;
}

static size_t parse_size(const char **format)
{
    if (skip(format, 'h'))
        return skip(format, 'h') ? sizeof(char) : sizeof(short);
    if (skip(format, 'l'))
        return skip(format, 'l') ? sizeof(long long) : sizeof(long);
    if (skip(format, 'j'))
        return sizeof(intmax_t);
    if (skip(format, 'z') || skip(format, 't'))
        return sizeof(size_t);
    return sizeof(int);
}

/* Reads what follows a %, and returns the rest of the format. */
static const char *parse_field(struct format_field *field, const char *format, va_list *args)
{
    parse_flags(field, &format);
    field->width = parse_count(&format, args);
    if (field->width < 0) {
        field->left = true;
        field->width = -field->width;
    }
    field->precision = skip(&format, '.') ? parse_count(&format, args) : -1;
    field->long_double = skip(&format, 'L');
    field->size = parse_size(&format);
    field->letter = *format;
    return *format ? format + 1 : format;
}

int vformat(format_sink *sink, void *context, const char *format, va_list args)
{
    struct format_output output = {sink, context, 0};
    va_list rest;
    va_copy(rest, args);
    while (*format) {
        struct format_field field = {.output = &output, .plus = ""};
        const char *start = format;
        if (*format == '%') {
            format = parse_field(&field, format + 1, &rest);
            if (convert(&field, &rest))
                continue;
        }
        while (*format && *format != '%')
            format++;
        format_put(&field, start, format - start);
    }
    va_end(rest);
    return (int)output.length;
}

struct text_buffer {
    char *next;
    size_t room; /* not counting the terminator's */
};

static void append(void *context, const char *text, size_t length)
{
    struct text_buffer *buffer = context;
    for (; length > 0 && buffer->room > 0; length--, buffer->room--)
        *buffer->next++ = *text++;
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list args)
{
    struct text_buffer text = {buffer, size > 0 ? size - 1 : 0};
    int length = vformat(append, &text, format, args);
    if (size > 0)
        *text.next = '\0';
    return length;
}

int snprintf(char *buffer, size_t size, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int length = vsnprintf(buffer, size, format, args);
    va_end(args);
    return length;
}
