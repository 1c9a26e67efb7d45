# Every setting of this run. To repeat it: sim run --config config.yaml
data: synthetic:rows=60,features=2,task=logistic,noise=0.5,condition=3,heterogeneity=1,density=1,seed=1
skip-incomplete: false
objective: logistic
intercept: true
test: 0.2
l2: 0.1
l1: 0
scale: standard
partition: contiguous
nodes: 3
graph: ring
dynamics: static
directed: false
algo:
  - diging:step=0.235,consensus=choco,compress=random-k,keep=0.25,gain=0.25
timing: sync
missing: self
latency: exponential:mean=1ms
compute: exponential:mean=1ms
bandwidth: 10000
iters: 3
measure: nodes
every: 1
seed: 1
