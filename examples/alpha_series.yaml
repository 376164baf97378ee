# Replacement at failure N, as working times shrink and repair times grow.
# The inputs are those above the paper's Table 4.1. Its numbers follow from a repair alpha of -0.95.
kind: deteriorating
working:
  time: {distribution: exponential, mean: 10}
  alpha: 0.75
  reward_rate: 50
repair:
  time: {distribution: exponential, mean: 30}
  alpha: -0.85
  cost_rate: 5
maintenance:
  interval: 750
  time: {distribution: exponential, mean: 20}
  alpha: -0.95
  cost_rate: 1.5
replacement: {cost: 5000}
policy: {failures: optimize}
