/* Predicts the height of the tide at a port. */
struct port {
    const char *name;
    int mean_level; /* centimetres */
    int range;      /* centimetres between low and high water */
};

int tide_height(const struct port *port, int minute);
const char *tide_state(const struct port *port, int minute);
