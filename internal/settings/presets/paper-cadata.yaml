# the paper's least squares on cadata, 20 nodes
#
# The paper gives the data, the objective ½‖Ax − b‖², the five methods and the 20 nodes. It
# leaves out each setting that has a comment here.
data: cadata
objective: least-squares
scale: standard # unscaled, κ_g is 3e7 and no method gets anywhere
l2: 0 # the paper's objective has no such term, and is 20,640 times this one
partition: contiguous # equal shares, in file order
nodes: 20
graph: geometric:radius=0.68 # as in the authors' notebook
dynamics: resample # a new graph each round, which is the case that DAccGD is for
algo:
  - daccgd:rounds=5 # the T that the paper gives for a9a
  - extra:step=tuned # a baseline is only fair at its best step
  - diging:step=tuned
  - mudag:rounds=5
  - apm-c # has no step to tune: β and the pace are its defaults
iters: 2000 # as in paper-a9a
