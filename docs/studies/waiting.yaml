# The problem and network of the asynchrony preset, with tuned steps and an eps. It is for
# methods and timings that have no floor, which the command names.
data: synthetic:rows=400,features=10
l2: 0.1
nodes: 20
graph: regular:degree=4
dynamics: static
latency: lognormal:median=2ms,sigma=1
compute: 1ms
stragglers: fraction=0.1
eps: 1e-8
iters: 1500
every: 1
seeds: 10
