#include "boat.h"

static Boat boat = {1, 0, 0, 3};

int play(void)
{
    while (!boat_is_aground(&boat))
        boat_move(&boat, 1);
    return boat.y;
}
