/* The Runge-Kutta steppers of a small orbit code. */

/* Kutta's method of order 3. */
static const double A[3][3] = {{0}, {0.5}, {-1.0, 2.0}};
static const double b[3] = {1.0 / 6, 2.0 / 3, 1.0 / 6};
static const double c[3] = {0.0, 0.5, 1.0};

/* Heun's method of order 3. Each stage uses only the slope before it, so no matrix is stored. */
void heun3(double *reach, double *share)
{
    reach[0] = 0.0;
    reach[1] = 1.0 / 3;
    reach[2] = 2.0 / 3;
    share[0] = 0.25;
    share[1] = 0.0;
    share[2] = 0.75;
}
