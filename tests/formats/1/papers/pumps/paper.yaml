format: 1
name: Pumps
title: An invented paper that uses every key
authors: [Nobody]
source: Nowhere
summary: Periodic replacement with minimal repair.
formula: 'C(T) = (c + T^2) / T'
notes: [A note.]
labels: {cost: c, age: T}
parameters: {repair_cost: 1}
decimal: "."
encoding: utf-8
tables:
  table1:
    title: Table 1
    caption: The best age.
    columns: [cost]
    parameters: {scale: 1}
    inferred: [The scale is taken as 1.]
    tolerance: {cost_rate: {absolute: 0.002, reason: It was read from a graph.}}
    decimal: ","
    encoding: cp1252
