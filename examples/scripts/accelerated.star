# DAccGD (Rogozin, Lukoshkin, Gasnikov, Kovalev and Shulgin 2020), as --algo daccgd has it.
# The paper's A overflows, so r = alpha / A and q = 1 / A stand in its place.
rounds = option("rounds", 5)
L, mu = 2 * L_global, mu_global / 2

def start(s):
    s.x, s.u = zeros(), zeros()
    s.r, s.q = 1, L

def iterate(s, k):
    y = s.r * s.u + (1 - s.r) * s.x
    h = s.r / (s.q + mu)
    v = s.u + h * (mu * (y - s.u) - grad(y))
    s.u = mix(v, rounds=rounds, h=h)
    s.x = s.r * s.u + (1 - s.r) * s.x

    c = (s.q + mu) / L
    s.r = (sqrt(c * c + 4 * c) - c) / 2
    s.q *= 1 - s.r
