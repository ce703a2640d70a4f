#include "tides.h"

#define PERIOD 745 /* minutes from one high water to the next */

int wave_cosine(int degrees);

static int phase(int minute)
{
    return minute % PERIOD * 360 / PERIOD;
}

int tide_height(const struct port *port, int minute)
{
    int wave = wave_cosine(phase(minute));
    int offset = wave * port->range / 2000;
    return port->mean_level + offset;
}

const char *tide_state(const struct port *port, int minute)
{
    if (tide_height(port, minute + 10) > tide_height(port, minute))
        return "rising";
    return "falling";
}
