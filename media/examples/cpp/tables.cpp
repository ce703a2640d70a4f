// The constants from which a chart's curves are made.
namespace tables {

namespace harmonics {
extern const float amplitudes[8][37] = {{2.27f, 0.71f, 0.41f}};
extern const float speeds[37] = {28.984f, 30.0f, 28.44f};

float total(int port)
{
    float sum = 0;
    for (float amplitude : amplitudes[port])
        sum += amplitude;
    return sum;
}
}

namespace ports {
extern const char names[8][32] = {"Dover", "Brest", "Cuxhaven"};

const char *name(int port) { return names[port]; }
}

}
