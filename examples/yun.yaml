# A repair cost limit, with imperfect repair and inspection error.
# The first cell of the paper's Table 1: p = 0.7, sigma1 = 2, c0 = 40 and beta = 2.
events: {distribution: weibull, shape: 2, scale: 1}
repair:
  cost: {distribution: normal, mean: 10, sd: 2}
  estimate_sd: 1
  renews: 0.3  # 1 - p
replacement: {preventive_cost: 40}
policy: {repair_limit: optimize}
