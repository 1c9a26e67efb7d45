# Gradient tracking with heavy-ball momentum. With beta=0 it is DIGing.
step = option("step", 0.2 / L)
beta = option("beta", 0.5)

def start(s):
    s.x, s.before, s.y, s.g = zeros(), zeros(), zeros(), zeros()

def iterate(s, k):
    g = grad(s.x)
    y = s.y + g - s.g  # follows the nodes' mean gradient
    x, s.y = mix(s.x, y)
    s.x, s.before, s.g = x - step * y + beta * (s.x - s.before), s.x, g
