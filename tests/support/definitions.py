"""The paper's definitions, by exhaustion."""

from itertools import product

import numpy as np


def divisible(z, q):
    quotient = np.asarray(z) / q
    return np.abs(quotient - np.round(quotient)) < 1e-9


def valid_pairs(field):
    differences = {a - b for a, b in product(field.symbols, repeat=2)}
    return np.array([pair for pair in product(differences, repeat=2) if any(pair)])


def d_min(field, pairs, alpha, beta, eta):
    return np.abs(pairs @ (eta, 1))[~divisible(pairs @ (alpha, beta), field.q)].min()


def gains(count, seed=0):
    """As fading gives them, and then the special ones."""
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=(2, count, 2)) @ (1, 1j)
    return np.r_[a / b, 0, 1, -1j, 0.5, 0.5 + 0.5j, (1 + 1j) / 3, 1.5 + 1.5j, 1e-12, 1e12j]
