# c[1] + c[2] x + c[3] x^2 + ..., with even and odd powers side by side.
function polynomial(x, c)
    square, even, odd = x * x, c[end-1], c[end]
    for place in length(c)-3:-2:3
        even, odd = even * square + c[place], odd * square + c[place+1]
    end
    return ((odd * x + even) * x + c[2]) * x + c[1]
end
