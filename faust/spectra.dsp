// Kernels on complex spectra, each a row of real parts and a row of imaginary parts.

product(a_re, a_im, b_re, b_im) = a_re * b_re - a_im * b_im, a_re * b_im + a_im * b_re;

// sum + n complex products: beamforming and partitioned convolution.
complex_dot(n) = _, _, par(i, n, product) :> _, _;
complex_dot1 = complex_dot(1);
complex_dot2 = complex_dot(2);
complex_dot4 = complex_dot(4);

// A recursive average of |x|^2 over frames; a memory of 0 gives the frame's own power.
power(average, re, im) = memory * average + (1 - memory) * (re * re + im * im)
with {
    memory = nentry("memory", 0, 0, 1, 1e-9);
};

// Niwa et al. 2018, eq. 11, 16 and 17. Where the total is zero the gain is the floor.
wiener(re, im, own, total) = re * gain, im * gain
with {
    gain = max(nentry("least_gain", 0, 0, 1, 1e-9), own / max(total, 1e-35));
};

// Minimum statistics: a recursive average of a power, and the least that it has been.
track_minimum(average, least, x) = next, min(least, next)
with {
    next = x + nentry("memory", 0, 0, 1, 1e-9) * (average - x);
};

// A power, less the share of its average that is noise.
subtract_noise(x, average, noise) = x * max(0, 1 - factor * noise / max(average, 1e-35))
with {
    factor = nentry("factor", 1, 0, 100, 1e-9);
};
