#pragma once

#define M_E     2.71828182845904523536
#define M_LN2   0.69314718055994530942
#define M_PI    3.14159265358979323846
#define M_SQRT2 1.41421356237309504880

#define INFINITY __builtin_inff()
#define HUGE_VAL __builtin_huge_val()
#define NAN      __builtin_nanf("")

#define isnan(x)    __builtin_isnan(x)
#define isinf(x)    __builtin_isinf_sign(x)
#define isfinite(x) __builtin_isfinite(x)
#define signbit(x)  __builtin_signbit(x)

double fabs(double x);
double fmin(double x, double y);
double fmax(double x, double y);
double trunc(double x);
double floor(double x);
double ceil(double x);
double round(double x);
long lround(double x);
double fmod(double x, double y);

double sqrt(double x);
float sqrtf(float x);
double hypot(double x, double y);
double log(double x);
double log2(double x);
double log10(double x);
double ldexp(double x, int exponent);
double exp(double x);
double exp2(double x);
double pow(double x, double y);

double sin(double x);
double cos(double x);
double tan(double x);
void sincos(double x, double *sin_x, double *cos_x);
double asin(double x);
double acos(double x);
double atan(double x);
double atan2(double y, double x);
