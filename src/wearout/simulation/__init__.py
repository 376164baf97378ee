"""Monte Carlo: plays a policy event by event, sharing no formula with `wearout.model`."""

from wearout.simulation.blocks import block_count, play_blocks
from wearout.simulation.estimates import BlockTotals, SimulationResult, estimate
from wearout.simulation.run import simulate

__all__ = ["BlockTotals", "SimulationResult", "block_count", "estimate", "play_blocks", "simulate"]
