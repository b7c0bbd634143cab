# Lets kutta run your stepper:  kutta probe -- julia probe.jl

function print_numbers(word, x)
    println(word, " ", join(Float64.(x), " "))
    flush(stdout)
end

# The right-hand side. kutta supplies its values, so it cannot be differentiated automatically.
function f(t, y)
    print_numbers("f", [t; y])
    return parse.(Float64, split(readline()))
end

# Returns the result of one step, and the error estimate or `nothing`.
# The length of y may change from one step to the next.
function take_step(t, h, y)
    # BEGIN YOUR CALL. This example is Heun's method.
    k1 = f(t, y)
    k2 = f(t + h, y + h * k1)
    return y + h * (k1 + k2) / 2, h * (k2 - k1) / 2
    # END YOUR CALL
end

for line in eachline(stdin)
    numbers = parse.(Float64, split(line)[2:end])
    y, estimate = take_step(numbers[1], numbers[2], numbers[4:end])
    estimate === nothing || print_numbers("estimate", estimate)
    print_numbers("y", y)
end
