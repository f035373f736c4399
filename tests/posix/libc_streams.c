/* Streams write, read, seek and append. */
#include "support.h"

int main(void)
{
    FILE *file = fopen("notes", "w+");
    for (int i = 0; i < 2000; i++)
        fprintf(file, "line %d\n", i);
    SHOW(ftell(file));
    rewind(file);
    char text[8], *line = NULL;
    size_t size = 0;
    int number = 0;
    printf("%s", fgets(text, sizeof text, file));
    puts(fgets(text, 4, file));
    SHOW(ungetc('!', file));
    SHOW(getline(&line, &size, file));
    printf("%s", line);
    SHOW(fscanf(file, "line %d", &number));
    SHOW(number);
    SHOW(ftell(file));
    SHOW(fseek(file, -5, SEEK_END));
    SHOW(fread(text, 2, 4, file));
    SHOW(feof(file) && !ferror(file));
    SHOW(fclose(file));
    file = fopen("notes", "a");
    SHOW(fputs("more", file) >= 0);
    SHOW(fgetc(file));
    SHOW(fclose(file));
    file = fopen("notes", "r");
    SHOW(getdelim(&line, &size, 'r', file));
    SHOW(fputc('x', file));
    SHOW(remove("notes"));
    SHOW(fopen("notes", "r") == NULL);
    fflush(stdout);
    perror("notes");
    free(line);
    return 0;
}
