# Replacement at repairable failure k or at age t_p, with fatal failures and an availability floor.
events: {distribution: weibull, shape: 3, scale: 1350}
fatal: {share: 0.2}
repair: {cost: 1000}
replacement: {preventive_cost: 25000, failure_cost: 37500, preventive_time: 16, failure_time: 32}
policy: {age: optimize, repairs: optimize}
min_availability: 0.98
