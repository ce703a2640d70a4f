#include "boat.h"

void boat_move(Boat *boat, int current)
{
    boat->x += boat->speed + current;
    boat->y += boat->heading;
}

int boat_is_aground(const Boat *boat)
{
    return sea_depth(boat->x, boat->y) < 2;
}
