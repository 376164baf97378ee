"""Lee: the (k, t_p) policy for two types of failure."""
