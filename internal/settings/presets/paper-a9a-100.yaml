# the paper's logistic regression on a9a, 100 nodes, as its caption has it
#
# The paper's text says 20 nodes and its caption 100. All else is as in paper-a9a.
data: a9a
l2: 1e-4
partition: contiguous
nodes: 100
# Not in the paper. 0.68·√(20/100) keeps nodes × radius², so that degrees stay of the same
# order; with 0.68 itself most pairs would be linked.
graph: geometric:radius=0.304
dynamics: resample
algo:
  - daccgd:rounds=5
  - extra:step=tuned
  - diging:step=tuned
  - mudag:rounds=5
  - apm-c
iters: 2000
