/* sscanf's conversions, and its count of them. */
#include "support.h"

int main(void)
{
    int a = 0, b = 0, used = 0;
    unsigned hex = 0;
    long long wide = 0;
    short narrow = 0;
    double real = 0;
    float single = 0;
    char word[16] = "", set[16] = "", letter = 0;
    SHOW(sscanf(" 12,-010 0xff", "%d,%i%x%n", &a, &b, &hex, &used));
    SHOW(sscanf("-5000000000 123456", "%lld %3hd", &wide, &narrow));
    SHOW(sscanf("2.5e3 skip -.5", "%lf %*s %f", &real, &single));
    SHOW(sscanf("alphabet key]=v 5%", "%5s%*s %[^=]=%c %*d%%", word, set, &letter));
    printf("%d %d %x %d %lld %d %g %g %s %s %c\n", a, b, hex, used, wide, narrow, real, single,
           word, set, letter);
    SHOW(sscanf("cab-d", "%[a-c]", set));
    puts(set);
    SHOW(sscanf("  ", "%d", &a));
    SHOW(sscanf("x", "%d", &a));
    SHOW(sscanf("1", "%d %d", &a, &b));
    return 0;
}
