format: 1
kind: deteriorating
working: {time: {distribution: exponential, mean: 10}, alpha: 1, factor: 1, reward_rate: 50}
repair: {time: 3, alpha: 0, factor: 2, cost_rate: 5}
maintenance: {interval: 750, time: {distribution: scipy.uniform, scale: 4}, alpha: -1, cost_rate: 1}
replacement: {cost: 1485, time: 2}
repair_last_failure: false
policy: {failures: 2}
