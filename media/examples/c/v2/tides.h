/* Predicts the height of the tide at a port. */
struct port {
    const char *name;
    int time_zone;  /* minutes east of Greenwich */
    int mean_level; /* centimetres */
    int range;      /* centimetres between low and high water */
};

int tide_height(const struct port *port, int minute);
const char *tide_state(const struct port *port, int minute);
int tide_high_water(const struct port *port);
