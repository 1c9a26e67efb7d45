# Every setting of this run. To repeat it: sim run --config config.yaml
data: rows.txt
skip-incomplete: false
objective: logistic
l2: 0.1
l1: 0
scale: none
partition: contiguous
nodes: 3
graph: ring
dynamics: resample:every=1
directed: false
algo:
  - daccgd:rounds=5,consensus=ratio
  - diging:step=0.7363486140392288,label==1+1
timing: async:staleness=3
missing: stale
latency: exponential:mean=1ms
compute: exponential:mean=1ms
bandwidth: 100000
drop: bursty:p=0.2,length=5
stragglers: fraction=0.1,slowdown=2
churn: up=10,down=2
iters: 8
every: 2
seed: 1
