# a sweep: how DAccGD's gradients and rounds grow with κ_g, κ_l and the network's χ
data: quadratic:features=50 # enough that the error does not pass through 0 on its way down
nodes: 16
dynamics: static
algo: daccgd:rounds=theory # the theorem's T, which is what the claim is about
measure: distance # a gap of eps is met sooner as μ falls, which would flatten the slope
eps: 1e-8
every: 1
vary:
  data.kappa: [10, 100, 1000, 10000]
  data.kappa-local: [1e4, 1e6, 1e8]
  graph: [complete, torus, ring]
seeds: 1 # a seed moves the nodes' own minima, and leaves f's curvature and ‖x*‖ as they are
