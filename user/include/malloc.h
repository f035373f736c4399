#pragma once

#include <stdlib.h>

#define memalign aligned_alloc
