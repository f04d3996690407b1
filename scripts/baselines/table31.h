// The items of Table 3.1.
enum { TYPES = 3 };
static const int UNIT_VALUE[TYPES] = {2, 3, 4};
static const double P[TYPES] = {0.8, 0.6, 0.4};
