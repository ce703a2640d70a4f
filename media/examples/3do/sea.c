#include "boat.h"

int sea_depth(int x, int y)
{
    return (320 - x + y) >> 4;
}
