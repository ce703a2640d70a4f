/* A program that needs no C library, so that its link is the same on every machine. */
#include "v1/tides.h"

static const struct port dover = {"Dover", 370, 590};

int main(void)
{
    return tide_height(&dover, 90) < 200;
}
