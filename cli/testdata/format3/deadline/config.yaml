# Every setting of this run. To repeat it: sim run --config config.yaml
data: synthetic:rows=24,features=2,task=logistic,noise=0.5,condition=3,heterogeneity=1,density=1,seed=1
skip-incomplete: false
objective: logistic
intercept: false
l2: 0.1
l1: 0
scale: none
partition: contiguous
nodes: 4
graph: ring
dynamics: static
directed: false
algo:
  - dgd:step=0.5
  - daccgd:rounds=2,consensus=warm
timing: deadline:wait=2ms
missing: symmetric
latency: exponential:mean=1ms
compute: 1ms
drop: 0.2
stragglers: fraction=0.25,slowdown=5
iters: 3
every: 1
seed: 1
