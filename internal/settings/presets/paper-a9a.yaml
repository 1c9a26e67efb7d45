# the paper's logistic regression on a9a, 20 nodes
#
# The paper gives the data, the five methods, a random geometric graph on 20 nodes, and T = 5
# for DAccGD and Mudag. It leaves out each setting that has a comment here.
data: a9a
l2: 1e-4 # one of the two values whose optimum the authors published
partition: contiguous # equal shares, in file order
nodes: 20
graph: geometric:radius=0.68 # as in the authors' notebook
dynamics: resample # a new graph each round, which is the case that DAccGD is for
algo:
  - daccgd:rounds=5
  - extra:step=tuned # a baseline is only fair at its best step
  - diging:step=tuned
  - mudag:rounds=5
  - apm-c # has no step to tune: β and the pace are its defaults
iters: 2000 # enough for Mudag and APM-C to reach the precision floor
