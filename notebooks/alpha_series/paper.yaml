format: 1
name: α-series
summary: >-
  After each repair the unit works for less time and takes longer to mend: in period n the mean
  times are the first ones multiplied by powers of n, which is called an α-series. Maintenance
  after every τ of work makes it as good as at the start of that period. It is replaced at failure
  N, which the paper optimises for the net cost per unit of working time.
formula: >-
  D(N) = \frac{C + C_f\,E[\text{repair time}] + C_p\,E[\text{maintenance time}]}{E[\text{working time}]} - C_w
notes:
  - The text shows no title and no authors.
  - The tables are recomputed from eq. (3.2) with the model's own expectations, because eqs. (3.4) to (3.18) cannot be followed as printed.
  - The paper pays for N repairs, although failure N ends in a replacement. That convention is kept.
  - The paper was read from a machine transcription. A slip may be the transcription's and not the authors'.
labels:
  N: N
  graph: graph
  cost_rate: D(N)
  failures: N*
  life_alpha: α₂
  repair_alpha: β₁
  maintenance_alpha: β₂
  mean_life: λ₂
  mean_repair: μ₁
  mean_maintenance: μ₂
  replacement_cost: C
  repair_cost_rate: cost per unit of repair time
  maintenance_cost_rate: cost per unit of maintenance time
  reward_rate: reward per unit of working time
  interval: τ
parameters:
  repair_alpha: -0.85
  maintenance_alpha: -0.95
  mean_life: 10
  mean_repair: 30
  mean_maintenance: 20
  replacement_cost: 5000
  repair_cost_rate: 5
  maintenance_cost_rate: 1.5
  reward_rate: 50
  interval: 750
tables:
  table4_1:
    title: Table 4.1
    caption: The cost per unit of working time when the unit is replaced at failure N.
    parameters: {life_alpha: 0.75}
    inferred:
      - &exponential Repair and maintenance times are simulated as exponential. The paper gives only their means, and the cost depends on nothing else.
  table4_2:
    title: Table 4.2
    caption: The same for a unit whose working times shrink more slowly.
    parameters: {life_alpha: 0.65}
    inferred:
      - *exponential
  text:
    title: Numbers in the text
    caption: The best N and its cost, as the conclusions read them from each table and its graph.
