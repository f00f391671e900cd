// Kernels on phases. They have their own arctangent and sine, since a call to the C library would
// keep the loop scalar. Each is within about 1e-6.

pi = 3.14159265358979;
turn = 2 * pi;

signed_as(x, magnitude) = select2(x < 0, magnitude, 0 - magnitude);
nearest_whole(x) = float(int(x + signed_as(x, 0.5)));

// The angle is brought within an eighth of a turn, and then within a sixteenth of zero, where the
// series converges quickly.
angle_of(re, im) = signed_as(im, select2(re < 0, in_quadrant, pi - in_quadrant))
with {
    small = min(abs(re), abs(im));
    large = max(max(abs(re), abs(im)), 1e-37);
    far = small > 0.41421356 * large;
    // The bound keeps Faust from spreading the division over the series.
    t = min(1, select2(far, small, small - large) / select2(far, large, small + large));
    s = t * t;
    series = t * (1 - s * (1 / 3 - s * (1 / 5 - s * (1 / 7 - s * (1 / 9 - s * (1 / 11 - s / 13))))));
    in_octant = series + select2(far, 0, pi / 4);
    in_quadrant = select2(abs(im) > abs(re), in_octant, pi / 2 - in_octant);
};

// The cosine and sine, from the series of half the angle.
phasor(angle) = cosine * cosine - sine * sine, 2 * sine * cosine
with {
    x = (angle - turn * nearest_whole(angle / turn)) / 2;
    s = x * x;
    series(n, last) = step(n > last)
    with {
        step(1) = 1;
        step(0) = 1 - s * (1 / (n * (n + 1))) * series(n + 2, last);
    };
    cosine = series(1, 11);
    sine = x * series(2, 10);
};

// The phase of b less that of a, and the product of their magnitudes.
phase_difference(a_re, a_im, b_re, b_im) =
    angle_of(b_re * a_re + b_im * a_im, b_im * a_re - b_re * a_im),
    sqrt(a_re * a_re + a_im * a_im) * sqrt(b_re * b_re + b_im * b_im);

// Of a phase's readings, the nearest to a slope over the bins; but one turn less if that lies beyond
// both half a turn and the steepest slope.
unwrap_phase(angle, bin) = nearest - select2(abs(nearest) > limit, 0, signed_as(nearest, turn))
with {
    nearest = angle + turn * nearest_whole((nentry("slope", 0, -1e30, 1e30, 1e-9) * bin - angle) / turn);
    limit = max(nentry("steepest", 0, -1e30, 1e30, 1e-9) * bin, pi) + 0.3;
};

// x exp(j factor angle)
shift_phase(re, im, angle) = phasor(nentry("factor", 0, -1e30, 1e30, 1e-9) * angle) : rotated
with {
    rotated(cosine, sine) = re * cosine - im * sine, re * sine + im * cosine;
};
