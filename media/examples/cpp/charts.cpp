// Draws a tide chart into a bitmap.
namespace charts {

struct Point {
    bool is_visible;
    double height;
    short minute;
};

namespace canvas {
unsigned char pixels[48][64];

void plot(int x, int y) { pixels[y % 48][x % 64] = 255; }

void column(int x, int height)
{
    for (int y = 0; y < height; y++)
        plot(x, 47 - y);
}
}

namespace font {
extern const unsigned char glyphs[96][8] = {{0}, {24, 24, 24, 24, 0, 24}};

void draw(const char *text, int x, int y)
{
    for (; *text; text++, x += 8)
        for (int bit = 0; bit < 64; bit++)
            if (glyphs[*text - ' '][bit / 8] >> bit % 8 & 1)
                canvas::plot(x + bit % 8, y + bit / 8);
}
}

namespace palette {
unsigned depths[64] = {0xf0f8ff, 0xb0d8f0, 0x70b0e0, 0x3080c0};

unsigned shade(int depth) { return depths[depth / 100 % 64]; }
}

void draw(const Point *points, int count, const char *title)
{
    font::draw(title, 0, 0);
    for (int index = 0; index < count; index++)
        if (points[index].is_visible)
            canvas::column(points[index].minute / 24, points[index].height * 6);
}

}
