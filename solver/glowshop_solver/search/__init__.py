"""The glowworm swarm, its operators and its local searches."""
