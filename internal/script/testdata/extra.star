# EXTRA, with its first iteration apart, as its paper has it.
step = option("step", 0.5 / L)

def start(s):
    s.x, s.before, s.g = zeros(), zeros(), zeros()

def iterate(s, k):
    g = grad(s.x)
    z = s.x if k == 1 else s.x - s.before / 2
    mixed = mix(z)
    s.before = s.x
    if k == 1:
        s.x = mixed - step * g
    else:
        s.x = z + mixed - step * (g - s.g)
    s.g = g
