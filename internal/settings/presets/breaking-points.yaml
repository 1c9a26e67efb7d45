# a sweep: how much loss each method can take; --breaking-point picks another setting
data: synthetic:rows=240,features=5 # drawn afresh for each seed
l2: 0.05
nodes: 12
graph: regular:degree=4
dynamics: static
timing: free:tick=1ms
latency: 1ms
compute: 1ms
algo: # near their defaults for this network, and fixed so that only the searched setting changes
  - daccgd:consensus=warm,rounds=5
  - extra:step=0.7/L
  - extra:consensus=flow,step=0.7/L
  - asy-sonata:step=3/L
  - admm:rho=0.04
measure: nodes
iters: 2000 # over 15 times what any of them needs with no faults
every: 10
eps: 1e-6
breaking-point: drop=0:1
seeds: 6
