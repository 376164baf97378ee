format: 1
kind: general
events: {distribution: gamma, shape: 2.5, scale: 3}
fatal: {share: 0.05}
damage: {share: 0.55, size: {distribution: gamma, shape: 1.7, scale: 4}, threshold: 45}
repair: {cost: {distribution: lognormal, mu: 3, sigma: 0.6}, estimate_sd: 5, renews: 0.15}
replacement: {preventive_cost: 200, failure_cost: 900, preventive_time: 0.5, failure_time: 3}
policy: {age: 50, repairs: 4, shocks: 6, damage: 30, repair_limit: 45}
min_availability: 0.9
