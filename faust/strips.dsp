// The arithmetic of the kernels on strips. Each is compiled for one whole vector register in place
// of a sample, and strips.cpp holds its accumulators in registers from one call to the next.

multiply_add(total, a, b) = total + a * b;

// A sum + a conj(b), in two halves, so that each operation is one fused multiply-add.
add_by_real(sum_re, sum_im, a_re, a_im, b_re) = sum_re + a_re * b_re, sum_im + a_im * b_re;
add_by_imaginary(sum_re, sum_im, a_re, a_im, b_im) = sum_re + a_im * b_im, sum_im - a_re * b_im;

// The inverse of a pivot, which rounding must not take to zero or below.
inverse_pivot(x) = 1 / max(x, 1e-12);

// The butterfly of the Walsh-Hadamard transform.
sum_difference(a, b) = a + b, a - b;

blend(a, b, c, weight_a, weight_b, weight_c) = a * weight_a + b * weight_b + c * weight_c;

// The covariance of a pair of responses, by a power, added to its four sums.
pair_covariance(left, right, cross_re, cross_im, l_re, l_im, r_re, r_im, power) =
    left + power * (l_re * l_re + l_im * l_im),
    right + power * (r_re * r_re + r_im * r_im),
    cross_re + power * (l_re * r_re + l_im * r_im),
    cross_im + power * (l_im * r_re - l_re * r_im);

set_magnitude(re, im, magnitude) = re * gain, im * gain
with {
    gain = magnitude / sqrt(re * re + im * im + 1e-20);
};

// tanh(x) within 1e-4: Lambert's continued fraction to the divisor 13, held where it reaches 1.
squash(x) = held * (((s + 378) * s + 17325) * s + 135135) / (((28 * s + 3150) * s + 62370) * s + 135135)
with {
    held = max(-4.97, min(x, 4.97));
    s = held * held;
};
