# the paper's logistic regression on a9a, 20 nodes
data: a9a
l2: 1e-4
nodes: 20
graph: geometric:radius=0.68
algo:
  - daccgd:rounds=5
  - extra:step=tuned
  - diging:step=tuned
  - mudag:rounds=5
  - apm-c
iters: 2000
