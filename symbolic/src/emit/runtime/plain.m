% c(1) + c(2) x + c(3) x^2 + ..., with even and odd powers side by side.
function answer = knotary_polynomial(x, c)
    square = x * x;
    even = c(end - 1);
    odd = c(end);
    for place = numel(c) - 3:-2:3
        even = even * square + c(place);
        odd = odd * square + c(place + 1);
    end
    answer = ((odd * x + even) * x + c(2)) * x + c(1);
end
