/* The cosine in thousandths, for every fifteenth degree of a quarter turn. */
static const short cosines[] = {1000, 966, 866, 707, 500, 259, 0};

int wave_cosine(int degrees)
{
    if (degrees > 180)
        degrees = 360 - degrees;
    if (degrees > 90)
        return -cosines[(180 - degrees) / 15];
    return cosines[degrees / 15];
}
