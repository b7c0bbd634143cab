// Lets kutta run your stepper:  c++ probe.cpp -o probe && kutta probe -- ./probe
#include <cstdlib>
#include <iostream>
#include <string>
#include <vector>

// The number of components may change from one step to the next.
using State = std::vector<double>;

State read_numbers(std::size_t n) {
    State x(n);
    std::string word; // A stream would not read `inf` as a number.
    for (double &entry : x) {
        if (!(std::cin >> word)) std::exit(1);
        entry = std::strtod(word.c_str(), nullptr);
    }
    return x;
}

void print_numbers(const State &x) {
    for (double entry : x) std::cout << ' ' << entry;
    std::cout << std::endl;
}

// The right-hand side. kutta supplies its values.
State f(double t, const State &y) {
    std::cout << "f " << t;
    print_numbers(y);
    return read_numbers(y.size());
}

// For a stepper that needs a Jacobian: df/dy[j], or df/dt if j is y.size().
State derivative(double t, const State &y, std::size_t j) {
    const double d = 1e-5;
    auto moved = [&](double by) {
        State z = y;
        if (j < z.size()) z[j] += by;
        return f(j < z.size() ? t : t + by, z);
    };
    State slope = moved(d), down = moved(-d);
    for (std::size_t i = 0; i < y.size(); i++) slope[i] = (slope[i] - down[i]) / (2 * d);
    return slope;
}

// Overwrites y with the result of one step. The error estimate may stay empty.
void step(double t, double h, State &y, State &estimate) {
    // BEGIN YOUR CALL. This example is Heun's method.
    State k1 = f(t, y), z = y;
    for (std::size_t i = 0; i < y.size(); i++) z[i] += h * k1[i];
    State k2 = f(t + h, z);
    for (std::size_t i = 0; i < y.size(); i++) {
        y[i] += h * (k1[i] + k2[i]) / 2;
        estimate.push_back(h * (k2[i] - k1[i]) / 2);
    }
    // END YOUR CALL
}

int main() {
    std::cout.precision(17);
    std::string word;
    double t, h;
    std::size_t n;
    while (std::cin >> word >> t >> h >> n) {
        State y = read_numbers(n), estimate;
        step(t, h, y, estimate);
        if (!estimate.empty()) {
            std::cout << "estimate";
            print_numbers(estimate);
        }
        std::cout << 'y';
        print_numbers(y);
    }
}
