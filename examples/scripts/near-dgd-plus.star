# NEAR-DGD+ (Berahas, Bollapragada, Keskar and Wei 2019): a gradient step, and then a consensus
# that grows longer with each iteration, so that the nodes' disagreement leaves no floor.
step = option("step", 1 / L)
pace = option("pace", 1)

def start(s):
    s.x = zeros()

def iterate(s, k):
    s.x = mix(s.x - step * grad(s.x), rounds=ceil(pace * k), h=step)
