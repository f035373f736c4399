/* The same work in two orders: one faults once for each row, and the other for each cell. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "lib/address.h"
#include "user/support/demo.h"

#define ROW_LENGTH (PAGE_SIZE / sizeof(uint32_t))

static const char usage[] =
    "usage: matrix [--rows SIZE] [--columns N]\n"
    "Fills a matrix row by row, and another column by column. A row is one page.\n"
    "  -r, --rows SIZE  512 (rows), 8M, or 2x the pool (the default)\n"
    "  -c, --columns N  how many of the 1024 columns to fill (8)\n";

static volatile uint32_t (*matrix)[ROW_LENGTH];
static uint32_t rows, columns;

static void fill_by_rows(void)
{
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t column = 0; column < columns; column++)
            matrix[row][column] = row * ROW_LENGTH + column;
}

static void fill_by_columns(void)
{
    for (uint32_t column = 0; column < columns; column++)
        for (uint32_t row = 0; row < rows; row++)
            matrix[row][column] = row * ROW_LENGTH + column;
}

static void verify(void)
{
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t column = 0; column < columns; column++)
            if (matrix[row][column] != row * ROW_LENGTH + column)
                errx(EXIT_FAILURE, "WRONG DATA in row %u, column %u", row, column);
}

static uint32_t measure(const char *order, void (*fill)(void))
{
    matrix = map_pages(rows);
    double start = seconds_now();
    uint32_t before = faults_so_far();
    fill();
    uint32_t faults = faults_so_far() - before;
    printf("%-16s %8u faults %8.2f s\n", order, faults, seconds_now() - start);
    verify();
    munmap((void *)matrix, rows * PAGE_SIZE);
    return faults;
}

int main(int argc, char **argv)
{
    const char *height = "2x", *width = "8";
    const struct flag flags[] = {{'r', "rows", &height}, {'c', "columns", &width}, {0}};
    parse_flags(argc, argv, usage, flags, 0);
    rows = parse_pages("--rows", height);
    columns = parse_number("--columns", width, 1, ROW_LENGTH);
    require_pages(rows);

    printf("matrix: %u columns of %u rows, a page to a row, in %u frames\n", columns, rows,
           read_vmstat().frames);
    double by_rows = measure("row by row", fill_by_rows);
    double by_columns = measure("column by column", fill_by_columns);
    printf("Column order took %.1f times the faults. It needs every row again for each\n"
           "column, so it pays whenever the rows do not all fit in the frames.\n",
           by_columns / by_rows);
    return EXIT_SUCCESS;
}
