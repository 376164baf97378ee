# Replacement at an age, with a repair cost limit, under cumulative damage.
# The paper's base case: lambda = 2 and p = 0.7. Shocks at rate lambda * t are Weibull events of
# shape 2 and scale sqrt(2 / lambda).
# The cost is that of the policy as described. The paper's eq. (12) gives 1.3% more.
events: {distribution: weibull, shape: 2, scale: 1}
damage:
  share: 0.7
  size: {distribution: exponential, mean: 12}
  threshold: 100
repair:
  cost: {distribution: normal, mean: 50, sd: 10}
replacement: {preventive_cost: 1000, failure_cost: 1500}
policy: {age: optimize, repair_limit: 62.82}
