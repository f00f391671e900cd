// Real kernels. Faust's sample axis is a row of samples or of frequency bins, so no kernel keeps
// state: an accumulator comes in as the first input and leaves as the output.

factor(i) = nentry("factor%i", 0, -1e30, 1e30, 1e-9);

// Windowing, and windowed overlap-add.
multiply = *;
multiply_add = _, * : +;

scale = *(factor(0));
rectify = max(0);
minimum = min;

// sum + a row of products, for a matrix that differs in every bin.
dot(n) = _, par(i, n, *) :> _;
dot1 = dot(1);
dot2 = dot(2);
dot4 = dot(4);

// Two such sums that share a factor.
twin_dot(sum_a, sum_b, x, a, b) = sum_a + x * a, sum_b + x * b;

// sum + rows weighted by constants: mixing, and FIR filters when the rows overlap.
weighted(n) = _, par(i, n, *(factor(i))) :> _;
weighted1 = weighted(1);
weighted2 = weighted(2);
weighted4 = weighted(4);

// `position` runs from 0 to 1 along a fade.
crossfade(from, to, position) = from + (to - from) * position;
ramp(x, position) = x * crossfade(factor(0), factor(1), position);

// A multiplicative update, as of sparse Bayesian learning.
reweigh(x, above, below) = x * max(above, 0) / max(below, 1e-20);
