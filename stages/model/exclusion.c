// Theorems that rule designs out. If N is the incidence matrix, NN' is rationally congruent to the
// identity, and where the parameters settle NN' that is a condition on the parameters.
#include "stages/model/family.h"
#include "youden/existence.h"

static bool is_square(int64_t value) {
    int64_t root = 0;
    while (root * root < value) {
        root++;
    }
    return root * root == value;
}

// Euler's criterion, for a value that the odd prime does not divide.
static bool is_residue(int64_t value, int64_t prime) {
    int64_t power = 1;
    value = (value % prime + prime) % prime;
    for (int64_t exponent = (prime - 1) / 2; exponent > 0; exponent /= 2) {
        power = exponent % 2 == 1 ? power * value % prime : power;
        value = value * value % prime;
    }
    return power == 1;
}

// Divides out the prime, and says whether it occurred an odd number of times.
static bool strip(int64_t *value, int64_t prime) {
    bool odd = false;
    for (; *value % prime == 0; *value /= prime) {
        odd = !odd;
    }
    return odd;
}

// Whether the Hilbert symbol of a and b at an odd prime is 1.
static bool locally_soluble(int64_t a, int64_t b, int64_t prime) {
    const bool odd_in_a = strip(&a, prime);
    const bool odd_in_b = strip(&b, prime);
    return is_residue((odd_in_a && odd_in_b ? -1 : 1) * (odd_in_b ? a : 1) * (odd_in_a ? b : 1),
                      prime);
}

// Whether z^2 = a x^2 + b y^2 has a solution in integers not all 0, for a > 0 and b other than 0.
// By Hilbert's reciprocity law the prime 2 follows from the others.
static bool soluble(int64_t a, int64_t b) {
    int64_t rest = a * (b < 0 ? -b : b);
    strip(&rest, 2);
    for (int64_t prime = 3; rest > 1; prime += 2) {
        prime = prime * prime > rest ? rest : prime;
        if (rest % prime == 0 && !locally_soluble(a, b, prime)) {
            return false;
        }
        strip(&rest, prime);
    }
    return true;
}

static bool passes_bruck_ryser_chowla(int64_t n, int64_t k, int64_t lambda) {
    return n % 2 == 0 ? is_square(k - lambda) : soluble(k - lambda, n % 4 == 1 ? lambda : -lambda);
}

// The columns form m pairs. A column shares `partner` symbols with the other of its pair, and
// `other` with the rest. NN' then has the eigenvalues k^2, `within` m times and `between` m - 1.
static bool passes_bose_connor(int64_t m, int64_t k, int64_t partner, int64_t other) {
    const int64_t within = k - partner;
    const int64_t between = k + partner - 2 * other;
    if (within <= 0 || between <= 0) {
        return true; // the theorem speaks only of invertible N
    }
    if (m % 2 == 0) {
        return is_square(between) && (m % 4 == 0 || soluble(within, -1));
    }
    return is_square(within) && soluble(between, m % 4 == 1 ? m : -m);
}

const char *youden_excluding_theorem(uint32_t n, uint32_t k) {
    if (k > n || n > UINT16_MAX) {
        return NULL;
    }
    k = k < n - k ? k : n - k; // a design exists exactly if its complement does
    if (k < 2) {
        return NULL;
    }
    const share_range share = family_range(n, k, youden_balanced_family(n, k));
    if (share.least == share.most) {
        if (!passes_bruck_ryser_chowla(n, k, share.least)) {
            return "the Bruck-Ryser-Chowla theorem";
        }
        return n == 111 && k == 11 ? "the search of Lam, Thiel and Swiercz" : NULL;
    }
    // Each column shares the larger number of symbols with this many others.
    const uint32_t closer = k * (k - 1) - share.least * (n - 1);
    if ((closer == 1 && !passes_bose_connor(n / 2, k, share.most, share.least)) ||
        (closer == n - 2 && !passes_bose_connor(n / 2, k, share.least, share.most))) {
        return "the Bose-Connor theorem";
    }
    return n == 17 && k == 6 ? "Brown's theorem" : NULL;
}
