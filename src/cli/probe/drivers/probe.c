/* Lets kutta run your stepper:  cc probe.c -o probe && kutta probe -- ./probe  */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int n; /* The number of components. It may change from one step to the next. */

void read_numbers(double *x) {
    for (int i = 0; i < n; i++)
        if (scanf("%lf", &x[i]) != 1) exit(1);
}

void print_numbers(const double *x) {
    for (int i = 0; i < n; i++) printf(" %.17g", x[i]);
    printf("\n");
    fflush(stdout);
}

/* The right-hand side. kutta supplies its values. */
void f(double t, const double *y, double *dydt) {
    printf("f %.17g", t);
    print_numbers(y);
    read_numbers(dydt);
}

/* For a stepper that needs them: df/dy by rows, and df/dt. */
void jacobian(double t, const double *y, double *dfdy, double *dfdt) {
    const double d = 1e-5;
    double z[n], up[n], down[n];
    for (int j = 0; j < n; j++) {
        memcpy(z, y, sizeof z);
        z[j] = y[j] + d, f(t, z, up);
        z[j] = y[j] - d, f(t, z, down);
        for (int i = 0; i < n; i++) dfdy[i * n + j] = (up[i] - down[i]) / (2 * d);
    }
    f(t + d, y, up);
    f(t - d, y, down);
    for (int i = 0; i < n; i++) dfdt[i] = (up[i] - down[i]) / (2 * d);
}

/* Overwrites y with the result of one step. Returns 1 if it has filled in the error estimate too. */
int step(double t, double h, double *y, double *estimate) {
    /* BEGIN YOUR CALL. This example is Heun's method. */
    double k1[n], k2[n], z[n];
    f(t, y, k1);
    for (int i = 0; i < n; i++) z[i] = y[i] + h * k1[i];
    f(t + h, z, k2);
    for (int i = 0; i < n; i++) {
        y[i] += h * (k1[i] + k2[i]) / 2;
        estimate[i] = h * (k2[i] - k1[i]) / 2;
    }
    return 1;
    /* END YOUR CALL */
}

int main(void) {
    double t, h;
    while (scanf(" step %lf %lf %d", &t, &h, &n) == 3) {
        double y[n], estimate[n];
        read_numbers(y);
        if (step(t, h, y, estimate)) {
            printf("estimate");
            print_numbers(estimate);
        }
        printf("y");
        print_numbers(y);
    }
    return 0;
}
