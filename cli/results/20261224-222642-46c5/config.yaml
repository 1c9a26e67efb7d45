# Every setting of this run. To repeat it: sim run --config config.yaml
data: quadratic:features=20,kappa=1000000000000,spread=1
skip-incomplete: false
objective: auto
intercept: false
l2: 0
l1: 0
scale: none
partition: contiguous
nodes: 3000
graph: ring
dynamics: resample:every=1
directed: false
algo:
  - daccgd:rounds=theory,consensus=gossip
timing: sync
missing: self
eps: 1e-300
every: 1382938
seed: 1
