/* A boat that drifts across the screen. */
typedef struct Boat {
    char heading;
    int x, y;
    short speed;
} Boat;

void boat_move(Boat *boat, int current);
int boat_is_aground(const Boat *boat);
int sea_depth(int x, int y);
