# Replacement at shock n, when the damage cannot be inspected. Weeks, centimetres and dollars.
# If it can be, the policy is {damage: optimize}.
events: {distribution: exponential, mean: 0.5}
damage:
  share: 1
  size: {distribution: exponential, mean: 1}
  threshold: 10
replacement: {preventive_cost: 100, failure_cost: 1000}
policy: {shocks: optimize}
